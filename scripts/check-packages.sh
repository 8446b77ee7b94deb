#!/usr/bin/env bash
# Installs the packages outside the checkout and uses them: the tool runs its demo and serves the console, and a new
# project runs the program in the library's README. Another, and the tool, run a tiny network.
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

# Builds the project in a folder against one of the packages, and runs it. It has a cache of its own, as the user's may
# hold an older package of the same version.
run_with() {
  dotnet add "$2" package "$1" --version "$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' library/*.nuspec)" \
    --no-restore > /dev/null
  dotnet build "$2" -v quiet -o "built-$2" --disable-build-servers "${@:3}" \
    -p:RestoreAdditionalProjectSources="$PWD/packages" -p:RestorePackagesPath="$PWD/cache" >&2
  dotnet "built-$2/$2.dll"
}

check_library() {
  unzip -q packages/Hmm.Core.*.nupkg -d library
  test -s library/lib/net10.0/Hmm.Core.xml
  dotnet new console -o app --no-restore > /dev/null
  sed -n '/^```csharp/,/^```$/{/^```/!p}' library/README.md > app/Program.cs
  test "$(wc -l < app/Program.cs)" -lt 10
  cp "$root/samples/train.conllu" .
  run_with Hmm.Core app | grep -x 'PRON AUX VERB DET NOUN'
}

check_network() {
  dotnet new console -o network --no-restore > /dev/null
  cp "$root/tests/Support/TinyNetwork.cs" network
  cat > network/Program.cs <<'END'
new Hmm.Tests.TinyNetwork { Output = "last_hidden_state" }.Write("encoder");
var model = Hmm.Tagger.Import(new Hmm.Tests.TinyNetwork().Write("export"));
Console.WriteLine(string.Join(" ", model.Tag(["Mira", "left", "Oslo"])));
END
  run_with Hmm.Onnx network --use-current-runtime | grep -x 'B-PER O B-LOC'

  printf 'Holt/B-PER left/O Rome/B-LOC\n%.0s' {1..10} > gold.txt
  printf 'Mira left Oslo\n%.0s' {1..10} > text.txt
  local hmm
  for hmm in tool/hmm "dotnet portable/tools/net10.0/any/hmm.dll"; do
    $hmm import -m ner.hmm export
    $hmm train -m lstm.hmm gold.txt --kind lstm --encoder encoder --teacher ner.hmm --untagged text.txt 2> train.log ||
      { cat train.log; exit 1; }
    echo 'Mira left Oslo' | $hmm tag -m lstm.hmm | grep -x 'Mira/B-PER left/O Oslo/B-LOC'
  done

  # Each tool has the runtime of one platform.
  local package
  for package in packages/hmm.{linux-x64,any}.*.nupkg; do
    test "$(unzip -Z1 "$package" | grep -cE '/(libonnxruntime\.(so|dylib)|onnxruntime\.dll)$')" = 1
  done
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
  check_network
done
echo "All is well."
