#!/usr/bin/env bash
# Adds a set of model files and databases to tests/Stored, as its README describes. Needs Postgres and RabbitMQ.
#   make-stored.sh NUMBER   makes tests/Stored/NUMBER, which must not exist
#   HMM_PUBLISHED=DIR       uses the hmm in DIR, in place of building one
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
[[ ${1:-} =~ ^[0-9]+$ ]] || { echo "Give the number of the new set." >&2; exit 2; }
stored=$root/tests/Stored/$1
[ ! -e "$stored" ] || { echo "$stored exists, and a released set is never made again." >&2; exit 2; }
unset HMM_SERVER HMM_API_KEY HMM_TAG_KEY ConnectionStrings__Database ConnectionStrings__Broker
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
if [ -z "${HMM_PUBLISHED:-}" ]; then
  dotnet build "$root/src/Hmm.Cli" -c Release -v quiet
  HMM_PUBLISHED=$root/src/Hmm.Cli/bin/Release/net10.0
fi
PATH=$HMM_PUBLISHED:$PATH
work=$(mktemp -d)
server=
trap '[ -z "$server" ] || kill $server; wait; "$root/scripts/services.sh" stop "$work/services"; rm -rf "$work"' EXIT
chmod a+x "$work"
cd "$work"
mkdir -p set/{words,readings,letters} shared

first() { awk -v RS= -v ORS='\n\n' "NR <= $1" "$root/samples/$2"; }

make_inputs() {
  first 40 train.conllu > train.conllu
  first 12 train.conllu > few.conllu
  first 12 entities-train.txt > spans.txt
  first 4 dev.conllu | hmm convert --to lines -o set/words/input.txt
  hmm convert few.conllu --to csv | sed '1s/[^,]*,[^,]*$/written,class/' > named.csv

  # The temperature, rounded down, stands in for a count.
  awk -F, -v OFS=, '{ print $1, $3, $4, (NR == 1 ? "count" : int($3)), $5 }' "$root/samples/machine.csv" > machine.csv
  awk 'NR == 1 || NR % 10 == 0' machine.csv > set/readings/input.csv
  letters() { echo ">$1"; grep '^# text' "$root/samples/$1.conllu" | cut -d= -f2 | tr -cd acgtn | cut -c "1-$2"; }
  letters train 2000 > letters.fasta
  letters dev 40 > set/letters/input.fasta

  # Vectors from so little text tell nothing of the tags, and training would leave them out. These are made of tags.
  cat "$root"/samples/{train,dev}.conllu | awk -F'\t' '$1 ~ /^[0-9]+$/ && !seen[$2]++ {
    print $2, ($4 == "NOUN"), ($4 == "VERB"), ($4 == "ADJ"), ($4 == "PROPN"), ($4 == "ADV"), length($2) / 20 }' > tags.vec

  dotnet new console -o tiny --no-restore > /dev/null
  cp "$root/tests/Support/TinyNetwork.cs" tiny
  echo 'new Hmm.Tests.TinyNetwork().Write("export");
    new Hmm.Tests.TinyNetwork { Output = "last_hidden_state" }.Write("encoder");' > tiny/Program.cs
  dotnet run --project tiny --disable-build-servers
}

model() { # FOLDER/NAME COMMAND ARGUMENT...
  hmm "$2" -m "set/$1.hmm" "${@:3}" 2> log || { cat log >&2; exit 1; }
  hmm tag -m "set/$1.hmm" "set/${1%/*}"/input.* --confidence -o "set/$1.jsonl" 2> log || { cat log >&2; exit 1; }
}

make_models() {
  local kind lstm=(--kind lstm --hidden 16 --iterations 8 --learning-rate 0.02)
  for kind in baseline bigram trigram; do
    model words/$kind train few.conllu --kind $kind
  done
  for kind in memm crf; do
    model words/$kind train few.conllu --kind $kind
    model words/$kind-spans train spans.txt --kind $kind
  done
  model words/named-columns train named.csv --word-column written --column class
  model words/em em few.conllu --states 4 --iterations 5
  model words/crf-states train few.conllu --kind crf --states-from set/words/em.hmm
  model words/vectors vectors few.conllu --dimensions 8 --classes 4,8
  model words/em-vectors em few.conllu --states 4 --iterations 5 --vectors set/words/vectors.hmm
  for kind in trigram crf; do
    model words/$kind-vectors train train.conllu --kind $kind --vectors tags.vec
  done
  model words/network import export
  first 4 train.conllu > fewer.conllu
  first 4 entities-train.txt > fewer.txt
  model words/lstm train fewer.conllu "${lstm[@]}"
  model words/lstm-encoder-vectors train fewer.txt "${lstm[@]}" --encoder encoder --vectors set/words/vectors.hmm
  model words/taught train spans.txt --teacher set/words/network.hmm --untagged set/words/input.txt

  local readings=(machine.csv --observe temperature,vibration)
  model readings/diagonal train "${readings[@]}"
  model readings/full train "${readings[@]}" --covariance full
  model readings/mixture train "${readings[@]}" --mixtures 2
  model readings/chains train "${readings[@]}" --states-per-tag 2
  model readings/poisson train machine.csv --observe count --emissions poisson
  model readings/em em "${readings[@]}" --states 3
  model readings/crf train "${readings[@]}" --kind crf
  model letters/em em letters.fasta --states 2 --iterations 5
}

serve() { # The options of hmm serve.
  hmm serve --urls http://127.0.0.1:0 --allow "file://$work/shared/" "$@" 2> serve.log &
  server=$!
  until url=$(grep -om1 'http://127.0.0.1:[1-9][0-9]*' serve.log); do
    kill -0 $server 2> /dev/null || { server=; cat serve.log >&2; exit 1; }
    sleep 0.2
  done
}

stop() {
  kill $server
  wait $server
  server=
  rm serve.log
}

on() { hmm "$@" --server "$url"; }

fill() { # The options of hmm serve. The tests know the jobs by their numbers.
  serve "$@"
  on corpora push train few.conllu
  on corpora push sentences set/words/input.txt --format lines
  on train -m pos corpus:train
  on tag -m pos corpus:sentences | cmp - set/trigram.txt
  on tag -m pos "file://$work/shared/input.txt" | cmp - set/trigram.txt
  on tag -m pos set/words/input.txt -o "file://$work/shared/tagged/" --overwrite
  on vectors -m words corpus:train --dimensions 8 --classes 4,8
  on train -m machine machine.csv --observe temperature,vibration
  on train -m taught fewer.conllu --kind lstm --hidden 16 --iterations 2 --vectors words --encoder encoder \
    --teacher pos --untagged corpus:sentences --dev corpus:train
  stop

  # One job is left waiting, with its task.
  serve "$@" --workers 0
  on tag -m pos corpus:sentences --detach
  stop
}

make_inputs 2> log || { cat log >&2; exit 1; }
make_models
cp set/words/input.txt shared
hmm tag -m set/words/trigram.hmm set/words/input.txt -o set/trigram.txt

fill --data "$work/data"
if [ -s data/hmm.db-wal ]; then echo "The server left part of its database in the log." >&2; exit 1; fi
gzip -9n < data/hmm.db > set/sqlite.db.gz

"$root/scripts/services.sh" start services
. services/env
fill --database "$DATABASE" --broker "$BROKER"

# Plain SQL with none of psql's own commands, so that any client can load it.
pg_dump --inserts --no-owner --no-privileges "$DATABASE" | sed -E '/^\\(un)?restrict /d' |
  gzip -9n > set/postgres.sql.gz

mv set "$stored"
du -sh "$stored"
