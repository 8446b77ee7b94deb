#!/usr/bin/env bash
# Installs the packages outside the checkout and uses them: the tool runs its demo and serves the console, and a new
# project runs the program in the library's README.
#   check-packages.sh [here] [clone]    packs this working tree, a clone of its last commit, or by default each in turn
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
work=$(mktemp -d)
demo=
trap '[ -z "$demo" ] || kill $demo; wait; rm -rf "$work"' EXIT

check_tool() {
  dotnet tool install hmm --tool-path tool --source "$PWD/packages"
  tool/hmm --version
  tool/hmm demo --keep > demo.log 2>&1 &
  demo=$!
  until url=$(grep -o 'console is at http[^ ]*' demo.log); do
    kill -0 $demo 2> /dev/null || { demo=; cat demo.log; exit 1; }
    sleep 0.5
  done
  curl -fsS "${url##* }console/app.js" -o /dev/null
  kill $demo
  wait $demo
  demo=

  # The package that other platforms get. Its library is the smaller, as only that of linux-x64 is precompiled.
  unzip -q packages/hmm.any.*.nupkg -d portable
  test "$(wc -c < portable/tools/net10.0/any/Hmm.Core.dll)" -lt \
    "$(unzip -p packages/hmm.linux-x64.*.nupkg '*/Hmm.Core.dll' | wc -c)"
  dotnet portable/tools/*/any/hmm.dll demo > demo.log 2>&1 || { cat demo.log; exit 1; }
}

check_library() {
  unzip -q packages/Hmm.Core.*.nupkg -d library
  test -s library/lib/net10.0/Hmm.Core.xml
  dotnet new console -o app --no-restore > /dev/null
  sed -n '/^```csharp/,/^```$/{/^```/!p}' library/README.md > app/Program.cs
  test "$(wc -l < app/Program.cs)" -lt 10
  cp "$root/samples/train.conllu" .

  # With a cache of its own, as the user's may hold an older package of the same version.
  dotnet add app package Hmm.Core --version "$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' library/*.nuspec)" \
    --no-restore > /dev/null
  dotnet build app -v quiet -o built --disable-build-servers \
    -p:RestoreAdditionalProjectSources="$PWD/packages" -p:RestorePackagesPath="$PWD/cache"
  dotnet built/app.dll | grep -x 'PRON AUX VERB DET NOUN'
}

[ $# -gt 0 ] || set -- here clone
for origin; do
  echo "== Packages from $origin"
  mkdir "$work/$origin"
  cd "$work/$origin"
  case $origin in
    here) source=$root ;;
    clone) source=$PWD/source && git clone -q "file://$root" source ;;
    *) echo "Give here or clone, not $origin." >&2; exit 2 ;;
  esac
  dotnet pack "$source/Hmm.sln" -v quiet -o packages
  du -h packages/*
  check_tool
  check_library
done
echo "All is well."
