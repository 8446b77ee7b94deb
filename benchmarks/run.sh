#!/usr/bin/env bash
# Publishes hmm as users get it, and measures it. Run it on an otherwise idle machine.
#   benchmarks/run.sh [accuracy] [peers] [readings] [limits] [documents] [threads] [route]
#                     [raw-text] [fasttext] [vector-tagging] [vector-memory]
#                     [network-accuracy] [networks] [lstm-training] [kinds]
#                     [cluster] [s3] [slots] [large]    or all
#   benchmarks/run.sh commit REVISION    the rows of "peers", against the build of another commit
# Peers are looked for on PATH (hunpos-train, hunpos-tag, crfsuite, fasttext) and in HMM_PYTHON (hmmlearn,
# onnxruntime with tokenizers, spaCy with en_core_web_sm; python3 by default).
# HMM_SHARED names the folder of corpora; without it, generated text stands in. HMM_RUNS is how often to alternate.
# In "peers" and "commit", HMM_ROWS='tagging,17 states' measures only the rows whose names hold one of those parts.
# HMM_MODELS names a folder that keeps the models of the parts on networks between runs; empty it to train them anew.
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/benchmarks
publish() { dotnet publish "$1" -c Release --use-current-runtime -o "$out/$2" --disable-build-servers -v quiet >&2; }
if [ "${1:-}" = commit ]; then
  revision=$(git rev-parse --verify --end-of-options "${2:?Name a commit to compare with.}^{commit}")
  # Outside the checkout, whose build settings would otherwise apply to it too.
  source=$(mktemp -d)
  trap 'rm -rf "$source"' EXIT
  git archive "$revision" | tar -x -C "$source"
  rm -rf "$out/commit"
  publish "$source/src/Hmm.Cli" commit/hmm
  set -- commit "${@:3}"
fi
publish src/Hmm.Cli hmm
publish benchmarks/Empty empty
publish benchmarks/Hmm.Benchmarks harness
"$out/harness/Hmm.Benchmarks" "$@"
