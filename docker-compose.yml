# A cluster on one machine. It has no default secret:
#   (umask 077; deploy/new-secrets.sh > .env)
#   docker compose up --build --detach --scale worker=4

x-cluster: &cluster
  ConnectionStrings__Database: postgres://hmm:${POSTGRES_PASSWORD:?Make .env with deploy/new-secrets.sh}@postgres:5432/hmm
  ConnectionStrings__Broker: amqp://hmm:${RABBITMQ_PASSWORD:?Make .env with deploy/new-secrets.sh}@rabbitmq:5672/
  Hmm__Store: ${HMM_STORE:-file:///store/}
  Hmm__Allow: ${HMM_ALLOW:-}
  # For s3:// addresses. Each is passed on only if it is set.
  AWS_ENDPOINT_URL:
  AWS_REGION:
  AWS_ACCESS_KEY_ID:
  AWS_SECRET_ACCESS_KEY:

x-host: &host
  build:
    context: .
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  stop_grace_period: 35s
  volumes:
    - store:/store
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  depends_on:
    postgres:
      condition: service_healthy
    rabbitmq:
      condition: service_healthy
  healthcheck:
    test: [CMD, probe.sh, "8080"]
    interval: 10s
    timeout: 5s
    start_period: 30s

services:
  coordinator:
    <<: *host
    command: [serve, --urls, "http://+:8080", --workers, "0"]
    environment:
      <<: *cluster
      HMM_API_KEY: ${HMM_API_KEY:?Make .env with deploy/new-secrets.sh}
      HMM_TAG_KEY: ${HMM_TAG_KEY:-}
    ports:
      - 127.0.0.1:5080:8080

  worker:
    <<: *host
    command: [worker, --urls, "http://127.0.0.1:8080", --threads, "${HMM_WORKER_THREADS:-2}"]
    environment: *cluster

  postgres:
    image: postgres:17 # Another major version needs the step in docs/operation.md, and from 18 on another volume.
    restart: unless-stopped
    command: [postgres, -c, max_connections=300, -c, max_wal_size=8GB]
    environment:
      POSTGRES_USER: hmm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, hmm]
      interval: 5s
      start_period: 30s

  rabbitmq:
    image: rabbitmq:4.1
    restart: unless-stopped
    hostname: rabbitmq # It keeps its data under its host's name.
    environment:
      RABBITMQ_DEFAULT_USER: hmm
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD}
    volumes:
      - rabbitmq:/var/lib/rabbitmq
    healthcheck:
      # Not rabbitmq-diagnostics: run as root before the server, it would leave a cookie that the server cannot read.
      test: [CMD, bash, -c, ": < /dev/tcp/127.0.0.1/5672"]
      interval: 5s
      start_period: 60s

volumes:
  postgres:
  rabbitmq:
  store:
