#!/usr/bin/env bash
# What a training round costs the worker, Postgres and RabbitMQ, averaged over one job on private servers.
#   round-costs.sh HMM em corpus.txt --states 49 --iterations 30 --tolerance 0
# HMM is the published tool. CPU time and bytes are steady on a busy machine; the wall time is not.
set -euo pipefail
hmm=${1:?Give the path of hmm, then a training command without -m.}
shift
services=$(dirname "$0")/services.sh
work=$(mktemp -d)
hosts=()
finish() {
  [ ${#hosts[@]} = 0 ] || { kill "${hosts[@]}"; wait; }
  "$services" stop "$work"
  rm -rf "$work"
}
trap finish EXIT

PG_OPTS='-c max_wal_size=8GB' "$services" start "$work"
. "$work/env"
export ConnectionStrings__Database=$DATABASE ConnectionStrings__Broker=$BROKER HMM_SERVER=http://127.0.0.1:$((10000 + RANDOM % 9000))
"$hmm" serve --urls "$HMM_SERVER" --workers 0 2> /dev/null &
hosts+=($!)
for _ in $(seq 120); do "$hmm" jobs list &> /dev/null && break; sleep 0.5; done
job=$("$hmm" "$@" -m measured --detach)
"$hmm" worker --threads 1 2> /dev/null &
hosts+=($!)

sql() { psql -At "$DATABASE" -c "$1"; }
cpu() { for pid in "$@"; do cat "/proc/$pid/stat" 2> /dev/null || true; done | sed 's/.*) //' | awk '{ ticks += $12 + $13 + $14 + $15 } END { print ticks * 10 }'; }
sample() { # round, wall ms, the CPU ms of worker, Postgres and RabbitMQ, WAL bytes
  local postgres
  postgres=$(head -1 "$work/pg/data/postmaster.pid")
  echo "$(sql "SELECT round FROM jobs") $(date +%s%3N) $(cpu "${hosts[1]}") $(cpu "$postgres" $(pgrep -P "$postgres")) $(cpu "$(cat "$work/mq/pid")")" \
    "$(sql "SELECT pg_current_wal_lsn() - '0/0'")"
}
after_round() { sql "DO \$\$ BEGIN WHILE (SELECT round <= $1 AND finished_at IS NULL FROM jobs) LOOP PERFORM pg_sleep(0.02); COMMIT; END LOOP; END \$\$" > /dev/null; }

# The first rounds read the corpus, and the last writes the model, so neither is counted.
after_round "${FIRST_ROUND:-8}"
before=$(sample)
after_round "${LAST_ROUND:-28}"
after=$(sample)
"$hmm" jobs show "$job" --json | jq -r '"\(.tokens) tokens in \(.shards) shards, \(.state)"'
sql "SELECT 'checkpoint: ' || sum(length(data)) || ' bytes' FROM chunks"
echo "$before $after" | awk '{ n = $7 - $1; printf "a round, over %d: wall %.0f ms; CPU: worker %.0f ms, Postgres %.0f ms, RabbitMQ %.0f ms; WAL %.2f MB\n",
  n, ($8 - $2) / n, ($9 - $3) / n, ($10 - $4) / n, ($11 - $5) / n, ($12 - $6) / n / 1e6 }'
