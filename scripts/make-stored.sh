#!/usr/bin/env bash
# Makes the model files and databases in tests/Stored, whose README says when not to. Needs Postgres and RabbitMQ.
#   HMM_PUBLISHED=DIR   uses the hmm in DIR, in place of building one
set -euo pipefail
cd "$(dirname "$0")/.."
unset HMM_SERVER HMM_API_KEY HMM_TAG_KEY ConnectionStrings__Database ConnectionStrings__Broker
if [ -z "${HMM_PUBLISHED:-}" ]; then
  dotnet build src/Hmm.Cli -c Release -v quiet
  HMM_PUBLISHED=$PWD/src/Hmm.Cli/bin/Release/net10.0
fi
PATH=$HMM_PUBLISHED:$PATH
stored=tests/Stored
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill $server; wait; scripts/services.sh stop "$work/services"; rm -rf "$work"' EXIT
chmod a+x "$work"

first() { awk -v RS= -v ORS='\n\n' "NR <= $1" "$2"; }
first 40 samples/train.conllu > "$work/train.conllu"
first 12 samples/dev.conllu | hmm convert --to lines -o $stored/sentences.txt

for kind in baseline bigram trigram memm crf; do
  hmm train -m $stored/$kind.hmm "$work/train.conllu" --kind $kind
done
hmm em -m $stored/em.hmm "$work/train.conllu" --states 6 --iterations 5
for model in $stored/*.hmm; do
  hmm tag -m "$model" $stored/sentences.txt --format lines -o "${model%.hmm}.txt"
done

fill() { # The options of hmm serve.
  hmm serve --urls http://127.0.0.1:0 "$@" 2> "$work/log" &
  server=$!
  until url=$(grep -om1 'http://127.0.0.1:[1-9][0-9]*' "$work/log"); do
    kill -0 $server 2> /dev/null || { server=; cat "$work/log" >&2; exit 1; }
    sleep 0.2
  done
  (cd "$work" && hmm corpora push train train.conllu --server "$url") # A corpus keeps the name of its file.
  hmm corpora push sentences $stored/sentences.txt --format lines --server "$url"
  hmm train -m pos corpus:train --server "$url"
  hmm tag -m pos corpus:sentences --server "$url" | cmp - $stored/trigram.txt
  kill $server
  wait $server
  server=
  rm "$work/log"
}

fill --data "$work/data"
if [ -s "$work/data/hmm.db-wal" ]; then echo "The server left part of its database in the log." >&2; exit 1; fi
gzip -9n < "$work/data/hmm.db" > $stored/sqlite.db.gz

scripts/services.sh start "$work/services"
. "$work/services/env"
fill --database "$DATABASE" --broker "$BROKER"

# Plain SQL with none of psql's own commands, so that any client can load it.
pg_dump --inserts --no-owner --no-privileges "$DATABASE" | sed -E '/^\\(un)?restrict /d' |
  gzip -9n > $stored/postgres.sql.gz
