#!/usr/bin/env bash
# Publishes hmm as users get it, and measures it. Run it on an otherwise idle machine.
#   benchmarks/run.sh [accuracy] [peers] [limits] [threads] [route] [cluster] [large]    all of them by default
# Peers are looked for on PATH (hunpos-train, hunpos-tag, crfsuite) and in HMM_PYTHON (hmmlearn; python3 by default).
# HMM_SHARED names the folder of corpora; without it, generated text stands in. HMM_RUNS is how often to alternate.
set -euo pipefail
cd "$(dirname "$0")/.."
out=$PWD/artifacts/benchmarks
publish() { dotnet publish "$1" -c Release --use-current-runtime -o "$out/$2" --disable-build-servers -v quiet >&2; }
publish src/Hmm.Cli hmm
publish benchmarks/Empty empty
publish benchmarks/Hmm.Benchmarks harness
"$out/harness/Hmm.Benchmarks" "$@"
