#!/usr/bin/env bash
# Checks what can be checked of docker-compose.yml and deploy/ with no Docker engine: it validates the files, runs the
# Dockerfile's publish step on the files that it copies, and runs the compose file's hosts as processes on loopback.
# Needs docker-compose, systemd-analyze, jq, yq, Postgres and RabbitMQ.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(mktemp -d)
hosts=()
finish() {
  [ ${#hosts[@]} = 0 ] || { kill "${hosts[@]}"; wait; }
  scripts/services.sh stop "$work/services"
  rm -rf "$work"
}
trap finish EXIT
chmod a+x "$work"

echo "== docker-compose.yml is refused without secrets, and valid with them"
if env -i PATH="$PATH" docker-compose --env-file /dev/null config -q 2> /dev/null; then exit 1; fi
deploy/new-secrets.sh > "$work/secrets"
env -i PATH="$PATH" docker-compose --env-file "$work/secrets" config | yq . > "$work/compose.json"
. "$work/secrets"

echo "== The Dockerfile's publish step"
mkdir "$work/source"
sed -n '/AS build/,/^RUN/s/^COPY \(.*\) [^ ]*$/\1/p' deploy/Dockerfile | while read -r files; do
  git ls-files -z -- $files | xargs -0 cp --parents -t "$work/source"
done
(cd "$work/source" && $(sed -n "s|^RUN \(dotnet publish.*\) /app|\1 $work/app|p" "$OLDPWD/deploy/Dockerfile") -v quiet --disable-build-servers)
cp deploy/probe.sh "$work/app"
PATH=$work/app:$PATH

echo "== The systemd units"
for unit in deploy/systemd/*.service; do
  sed "s|/opt/hmm|$work/app|" "$unit" > "$work/$(basename "$unit")"
done
systemd-analyze verify "$work"/*.service

echo "== The compose file's commands, variables and health checks"
MQ_CONF="default_user = hmm"$'\n'"default_pass = $RABBITMQ_PASSWORD" scripts/services.sh start "$work/services"
. "$work/services/env"
psql -q "$DATABASE" -c "CREATE USER hmm PASSWORD '$POSTGRES_PASSWORD'" -c 'CREATE DATABASE hmm OWNER hmm'

run() { # SERVICE PORT. Only the addresses change, as they would between containers.
  part() { jq -r ".services.$1.$3" "$work/compose.json" | sed "s|postgres:5432|127.0.0.1:$PG_PORT|; s|rabbitmq:5672|127.0.0.1:$AMQP_PORT|; s|//+:|//127.0.0.1:|; s|///store|//$work/store|; s|^8080$|$2|; s|:8080$|:$2|"; }
  mapfile -t variables < <(part "$1" "$2" 'environment | to_entries[] | select(.value) | "\(.key)=\(.value)"')
  mapfile -t command < <(part "$1" "$2" 'command[]')
  mapfile -t probe < <(part "$1" "$2" 'healthcheck.test[1:][]')
  env "${variables[@]}" hmm "${command[@]}" &
  hosts+=($!)
  for _ in $(seq 120); do
    "${probe[@]}" 2> /dev/null && return
    sleep 0.5
  done
  return 1
}
port=$((10000 + RANDOM % 9000))
run coordinator $port
run worker $((port + 1))
run worker $((port + 2))

export HMM_SERVER=http://127.0.0.1:$port
HMM_API_KEY=$HMM_API_KEY hmm train -m pos samples/train.conllu --shard-size 200
HMM_API_KEY=$HMM_API_KEY hmm jobs show 1
if HMM_API_KEY=$HMM_TAG_KEY hmm jobs list; then exit 1; fi
echo "All is well."
