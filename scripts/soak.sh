#!/usr/bin/env bash
# Throws seeded faults at mixed jobs on real Postgres and RabbitMQ, and prints a tally. It is not part of CI.
#   soak.sh [FAULTS] [SEED]
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-test-tools.sh
dotnet build tests/Hmm.Cluster.Tests -c Release -v quiet
dotnet publish src/Hmm.Cli -c Release --use-current-runtime --no-self-contained -v quiet -o artifacts/hmm
export HMM_PUBLISHED=$PWD/artifacts/hmm
HMM_SOAK_FAULTS=${1:-200} HMM_SOAK_SEED=${2:-1} exec dotnet tests/Hmm.Cluster.Tests/bin/Release/net10.0/Hmm.Cluster.Tests.dll -trait Category=Soak
