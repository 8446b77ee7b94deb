#!/usr/bin/env bash
# Builds Hmm and runs every test but the soak. Its last line is "N passed, N failed".
#   HMM_SHARED=DIR     adds the tests that need the reference values and corpora in DIR
#   WEED=FILE          SeaweedFS, unless it is on PATH; without it the tests on S3 are left out
#   HMM_NO_INSTALL=1   installs nothing from apt
#   CI=true            makes a skipped test fail the run
set -euo pipefail
cd "$(dirname "$0")/.."
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1

scripts/install-test-tools.sh
dotnet build Hmm.sln -c Release -v quiet -warnaserror -warnnotaserror:NU1901,NU1902,NU1903,NU1904 --disable-build-servers
# The analyzers have just run.
dotnet publish src/Hmm.Cli -c Release --use-current-runtime --no-self-contained -v quiet -o artifacts/hmm --disable-build-servers -p:RunAnalyzers=false
export HMM_PUBLISHED=$PWD/artifacts/hmm

results=artifacts/test-results
rm -rf $results
mkdir -p $results
selected='Category!=Soak'
[ -n "${HMM_SHARED:-}" ] || selected+='&Category!=Shared'
if ! command -v "${WEED:-weed}" > /dev/null; then
  selected+='&Category!=S3'
  left_out="Left out: the tests on an S3 server. They need SeaweedFS's weed, on PATH or in WEED."
fi
status=0

run() { # NAME PROJECT FILTER [VARIABLE=VALUE]
  echo "== $1"
  nice -n "${niceness:-0}" dotnet test "$2" -c Release --no-build --filter "$3" ${4:+--environment "$4"} \
    --results-directory $results --logger "trx;LogFileName=$1.trx" || status=1

  # A filter that matches nothing is no error to dotnet test.
  grep -qs '<UnitTestResult ' "$results/$1.trx" || { echo "$1 ran no tests." >&2; status=1; }
}

# Tests with servers or a browser wait a lot, but must not be kept waiting. The others run beside them, and give way.
with_servers=(Hmm.Cluster.Tests Hmm.Web.Tests)
(
  niceness=10
  for project in tests/*.Tests; do
    name=$(basename "$project")
    [[ " ${with_servers[*]} " = *" $name "* ]] || run "$name" "$project" "$selected"
  done

  # The kernels again, as on a CPU with narrower vectors and on one with none.
  run kernels-without-avx512 tests/Hmm.Core.Tests "$selected&Category=Kernels" DOTNET_EnableAVX512=0
  run kernels-without-vectors tests/Hmm.Core.Tests "$selected&Category=Kernels" DOTNET_EnableHWIntrinsic=0
  exit $status
) > $results/others.log 2>&1 &
others=$!
for name in "${with_servers[@]}"; do
  run "$name" "tests/$name" "$selected"
done
wait $others || status=1
cat $results/others.log

count() { cat $results/*.trx | grep -c "<UnitTestResult .*outcome=\"$1" || true; }
passed=$(count Passed)
skipped=$(count NotExecuted)
failed=$(($(count '') - passed - skipped))
if [ "$skipped" -gt 0 ]; then
  echo "$skipped skipped:"
  cat $results/*.trx | awk '/<UnitTestResult /{ skip = /outcome="NotExecuted"/ } skip && /<(Message|StdOut)>/{ gsub(/ *<[^>]*>/, ""); print; skip = 0 }' | sort | uniq -c
  [ -z "${CI:-}" ] || { echo "In CI, no test may be skipped." >&2; status=1; }
fi
[ -z "${left_out:-}" ] || echo "$left_out"
echo "$passed passed, $failed failed"
[ "$failed" = 0 ] && exit $status
