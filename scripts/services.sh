#!/usr/bin/env bash
# A private Postgres and RabbitMQ on free loopback ports, for tests. They trust any local user, so keep nothing in them.
#   services.sh check                        succeeds if both are installed
#   services.sh start|stop DIR               both; DIR/env then holds DATABASE and BROKER
#   services.sh pg-start|pg-stop|pg-crash DIR
#   services.sh mq-start|mq-stop|mq-kill DIR
#   services.sh mq-ctl DIR ARGUMENT...       rabbitmqctl
#   services.sh s3-start|s3-kill DIR         an S3 server: SeaweedFS's weed, on PATH or in WEED. DIR/s3.env then holds AWS_*
#   services.sh freeze|wake DIR              both; frozen, they keep their sockets open and answer nothing
# PG_OPTS ("-c fsync=off") and MQ_CONF (lines of rabbitmq.conf) add settings; PGBIN and MQBIN name the programs' folders.
set -euo pipefail
PGBIN=${PGBIN:-$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -1)}
MQBIN=${MQBIN:-/usr/lib/rabbitmq/bin} # The wrapper in /usr/sbin insists on root or the rabbitmq user.
command=${1:?Give a command: see the top of this file.}
if [ "$command" = check ]; then
  [ -x "$PGBIN/initdb" ] && [ -x "$MQBIN/rabbitmq-server" ]
  exit
fi

mkdir -p "${2:?Give a folder.}"
cd "$2"
dir=$PWD

# Below the range that the kernel hands to clients, so that none takes a port while its server is down.
free_ports() { # COUNT
  perl -MIO::Socket::INET -e '
    while (@open < $ARGV[0]) { push @open, IO::Socket::INET->new(LocalAddr => "127.0.0.1", LocalPort => 20000 + int rand 12000, Listen => 1) // () }
    print join(" ", map { $_->sockport } @open), "\n"' "$1"
}

if [ ! -f env ]; then
  read -r pg amqp dist epmd < <(free_ports 4)
  printf '%s\n' "PG_PORT=$pg" "AMQP_PORT=$amqp" "DIST_PORT=$dist" "EPMD_PORT=$epmd" \
    "DATABASE=postgres://postgres@127.0.0.1:$pg/postgres" "BROKER=amqp://guest:guest@127.0.0.1:$amqp/" > env
fi
. ./env

# Any thread counts: the first can be a zombie while the others still hold the process's sockets open.
alive() { grep -qs '^State:[[:space:]]*[^ZX[:space:]]' "/proc/$1"/task/*/status; }

end() { # PIDFILE SIGNAL
  [ -s "$1" ] || return 0
  local pid
  pid=$(cat "$1")
  kill "-$2" "$pid" 2> /dev/null || true
  for _ in $(seq 600); do
    alive "$pid" || { rm -f "$1"; return 0; }
    sleep 0.05
  done
  echo "Process $pid did not stop." >&2
  return 1
}

await_port() { # PORT PID LOG
  for _ in $(seq 1200); do
    (exec 3<> "/dev/tcp/127.0.0.1/$1") 2> /dev/null && return 0
    alive "$2" || break
    sleep 0.1
  done
  tail -30 "$3" >&2
  return 1
}

# Postgres refuses to run as root.
as_postgres() { if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi; }

pg_start() {
  if [ ! -d pg/data ]; then
    mkdir -p pg
    if [ "$(id -u)" = 0 ]; then chmod a+x "$dir" && chown postgres pg; fi
    as_postgres "$PGBIN/initdb" -D "$dir/pg/data" -U postgres -A trust -E UTF8 --locale=C --no-sync > /dev/null
  fi
  as_postgres "$PGBIN/pg_ctl" -s -w -D "$dir/pg/data" -l "$dir/pg/log" \
    -o "-c listen_addresses=127.0.0.1 -c port=$PG_PORT -c unix_socket_directories='' ${PG_OPTS:-}" start
}

pg_stop() { [ ! -f pg/data/postmaster.pid ] || as_postgres "$PGBIN/pg_ctl" -s -w -D "$dir/pg/data" -m "$1" stop; }

mq_env() {
  export HOME=$dir/mq LANG=C.UTF-8 ERL_EPMD_ADDRESS=127.0.0.1 ERL_EPMD_PORT=$EPMD_PORT \
    RABBITMQ_NODENAME=hmm$AMQP_PORT@localhost RABBITMQ_DIST_PORT=$DIST_PORT RABBITMQ_PID_FILE=$dir/mq/pid \
    RABBITMQ_CONF_ENV_FILE=$dir/mq/none RABBITMQ_CONFIG_FILE=$dir/mq/rabbitmq.conf \
    RABBITMQ_ADVANCED_CONFIG_FILE=$dir/mq/advanced.config RABBITMQ_ENABLED_PLUGINS_FILE=$dir/mq/plugins \
    RABBITMQ_MNESIA_BASE=$dir/mq/data RABBITMQ_LOG_BASE=$dir/mq/log \
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS='-kernel inet_dist_use_interface {127,0,0,1} -start_epmd false +sbwt none +sbwtdcpu none +sbwtdio none' \
    RABBITMQ_CTL_ERL_ARGS='-kernel inet_dist_use_interface {127,0,0,1} -start_epmd false' PATH=$MQBIN:$PATH
}

mq_start() (
  mq_env
  mkdir -p mq
  echo '[].' > mq/plugins
  printf '%s\n' "listeners.tcp.1 = 127.0.0.1:$AMQP_PORT" 'distribution.listener.interface = 127.0.0.1' "${MQ_CONF:-}" > mq/rabbitmq.conf

  # A port mapper of our own, so that it has a process id to be stopped by.
  if [ ! -s mq/epmd.pid ] || ! alive "$(cat mq/epmd.pid)"; then
    epmd -address 127.0.0.1 -port "$EPMD_PORT" < /dev/null > mq/epmd.log 2>&1 &
    echo $! > mq/epmd.pid
  fi
  "$MQBIN/rabbitmq-server" < /dev/null > mq/out.log 2>&1 &
  await_port "$AMQP_PORT" $! mq/out.log
)

s3_start() {
  [ -f s3.ports ] || free_ports 8 > s3.ports
  read -r -a port < s3.ports
  printf '%s\n' "AWS_ENDPOINT_URL=http://127.0.0.1:${port[0]}" AWS_REGION=us-east-1 AWS_EC2_METADATA_DISABLED=true \
    AWS_ACCESS_KEY_ID=test AWS_SECRET_ACCESS_KEY=test-only > s3.env
  mkdir -p s3
  env $(cat s3.env) "${WEED:-weed}" server -dir="$dir/s3" -ip=127.0.0.1 -ip.bind=127.0.0.1 -master.telemetry=false \
    -s3 -s3.port.iceberg=0 -s3.port="${port[0]}" -s3.port.grpc="${port[1]}" \
    -master.port="${port[2]}" -master.port.grpc="${port[3]}" -volume.port="${port[4]}" -volume.port.grpc="${port[5]}" \
    -filer.port="${port[6]}" -filer.port.grpc="${port[7]}" -volume.max=200 -master.volumeSizeLimitMB=1024 \
    < /dev/null > s3.log 2>&1 &
  echo $! > s3.pid
  await_port "${port[0]}" $! s3.log
}

# The postmaster comes first, so that it starts no session behind the signal.
signal_all() { # SIGNAL
  local postmaster
  read -r postmaster < pg/data/postmaster.pid
  kill "-$1" "$(cat mq/pid)" "$postmaster"
  pkill "-$1" -P "$postmaster"
}

case $command in
  start) mq_start & broker=$!; pg_start; wait $broker ;;
  stop) end mq/pid KILL; end mq/epmd.pid TERM; pg_stop fast ;;
  pg-start) pg_start ;;
  pg-stop) pg_stop fast ;;
  pg-crash) pg_stop immediate ;;
  mq-start) mq_start ;;
  mq-stop) end mq/pid TERM ;;
  mq-kill) end mq/pid KILL ;;
  mq-ctl) mq_env; exec "$MQBIN/rabbitmqctl" -q "${@:3}" ;;
  s3-start) s3_start ;;
  s3-kill) end s3.pid KILL ;;
  freeze) signal_all STOP ;;
  wake) signal_all CONT ;;
  *) echo "There is no command $command: see the top of this file." >&2; exit 2 ;;
esac
