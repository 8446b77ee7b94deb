#!/usr/bin/env bash
# Throws seeded faults at mixed jobs on real Postgres, RabbitMQ and S3, and prints a tally. It is not part of CI.
#   soak.sh [FAULTS] [SEED]
# It needs SeaweedFS's weed, on PATH or in WEED. PGBIN and MQBIN choose other servers than Debian's.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/install-test-tools.sh
dotnet build tests/Hmm.Cluster.Tests -c Release -v quiet
dotnet publish src/Hmm.Cli -c Release --use-current-runtime --no-self-contained -v quiet -o artifacts/hmm
export HMM_PUBLISHED=$PWD/artifacts/hmm
export HMM_SOAK_FAULTS=${1:-1000} HMM_SOAK_SEED=${2:-1}
soak=(dotnet tests/Hmm.Cluster.Tests/bin/Release/net10.0/Hmm.Cluster.Tests.dll -trait Category=Soak)
if ! unshare --mount true 2> /dev/null; then
  echo "Only root can mount a small disk, so the disk will not be filled." >&2
  exec "${soak[@]}"
fi

# In a namespace of its own, so that the mount ends with the soak.
mkdir -p artifacts/disk
HMM_SOAK_DISK=$PWD/artifacts/disk exec unshare --mount \
  sh -c 'mount -t tmpfs -o size=32m tmpfs "$HMM_SOAK_DISK" && exec "$@"' sh "${soak[@]}"
