#!/usr/bin/env bash
# Installs the packages outside the checkout and uses them. The tool runs its demo, serves the console, and works with
# Parquet, S3 and a tiny network. A new project uses each library. Needs SeaweedFS's weed, on PATH or in WEED.
#   check-packages.sh [here] [clone]    packs this working tree, a clone of its last commit, or by default each in turn
set -Eeuo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1
unset HMM_SERVER
command -v "${WEED:-weed}" > /dev/null || { echo "Install SeaweedFS's weed, or name it in WEED." >&2; exit 2; }
work=$(mktemp -d)
demo=
trap '[ -z "$demo" ] || kill $demo; wait; "$root/scripts/services.sh" s3-kill "$work/s3"; rm -rf "$work"' EXIT
trap 'echo "Failed: $BASH_COMMAND" >&2' ERR
tools=(tool/hmm "dotnet portable/tools/net10.0/any/hmm.dll")

# From here on, every S3 client finds this server and no other.
start_s3() {
  "$root/scripts/services.sh" s3-start "$work/s3"
  unset "${!AWS_@}"
  set -a
  . "$work/s3/s3.env"
  set +a
  curl -fsS --noproxy '*' --retry 30 --retry-all-errors --retry-delay 1 -X PUT "$AWS_ENDPOINT_URL/ours" \
    --aws-sigv4 "aws:amz:$AWS_REGION:s3" --user "$AWS_ACCESS_KEY_ID:$AWS_SECRET_ACCESS_KEY" \
    -H 'x-amz-content-sha256: UNSIGNED-PAYLOAD'
}

check_tool() {
  dotnet tool install hmm --tool-path tool --source "$PWD/packages"
  tool/hmm --version
  tool/hmm demo --keep > demo.log 2>&1 &
  demo=$!
  until url=$(grep -o 'console is at http[^ ]*' demo.log); do
    kill -0 $demo 2> /dev/null || { demo=; cat demo.log; exit 1; }
    sleep 0.5
  done
  curl -fsS --noproxy '*' "${url##* }console/app.js" -o /dev/null
  kill $demo
  wait $demo
  demo=

  # The package that other platforms get. Its library is the smaller, as only that of linux-x64 is precompiled.
  unzip -q packages/hmm.any.*.nupkg -d portable
  test "$(wc -c < portable/tools/net10.0/any/Hmm.Core.dll)" -lt \
    "$(unzip -p packages/hmm.linux-x64.*.nupkg '*/Hmm.Core.dll' | wc -c)"
  dotnet portable/tools/*/any/hmm.dll demo > demo.log 2>&1 || { cat demo.log; exit 1; }
}

# Documents go into Parquet in S3, are tagged there by a model that is there too, and come back as they would locally.
check_parquet_and_s3() {
  cp "$root/samples/train.conllu" .
  echo '{"id": 7, "text": "She will back the plan."}' > reviews.jsonl
  local hmm place
  for hmm in "${tools[@]}"; do
    place=s3://ours/$origin
    $hmm convert train.conllu --to parquet -o $place/train.parquet
    $hmm train -m $place/pos.hmm $place/train.parquet
    $hmm tag -m $place/pos.hmm reviews.jsonl -o $place/reviews.parquet
    $hmm tag -m $place/pos.hmm $place/reviews.parquet --prefix again_ --to jsonl |
      grep '"id":7.*"again_tags":\["PRON","AUX","VERB","DET","NOUN","PUNCT"\]'
  done
}

# Builds the project in a folder against one of the packages, and runs it. It has a cache of its own, as the user's may
# hold an older package of the same version.
run_with() {
  dotnet add "$2" package "$1" --version "$(sed -n 's|.*<version>\(.*\)</version>.*|\1|p' library/*.nuspec)" \
    --no-restore > /dev/null
  dotnet build "$2" -v quiet -o "built-$2" --disable-build-servers "${@:3}" \
    -p:RestoreAdditionalProjectSources="$PWD/packages" -p:RestorePackagesPath="$work/cache" >&2
  dotnet "built-$2/$2.dll"
}

check_library() {
  unzip -q packages/Hmm.Core.*.nupkg -d library
  test -s library/lib/net10.0/Hmm.Core.xml
  dotnet new console -o app --no-restore > /dev/null
  sed -n '/^```csharp/,/^```$/{/^```/!p}' library/README.md > app/Program.cs
  test "$(wc -l < app/Program.cs)" -lt 10
  run_with Hmm.Core app | grep -x 'PRON AUX VERB DET NOUN'

  dotnet new console -o storage --no-restore > /dev/null
  cat > storage/Program.cs <<END
var model = Hmm.Tagger.Train(Hmm.Storage.RemoteCorpus.Open(["s3://ours/$origin/train.*"]));
Console.WriteLine(string.Join(" ", model.Tag(["She", "will", "back", "the", "plan"])));
END
  run_with Hmm.Storage storage | grep -x 'PRON AUX VERB DET NOUN'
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
  for hmm in "${tools[@]}"; do
    $hmm import -m ner.hmm export
    $hmm train -m lstm.hmm gold.txt --kind lstm --encoder encoder --teacher ner.hmm --untagged text.txt 2> train.log ||
      { cat train.log; exit 1; }
    echo 'Mira left Oslo' | $hmm tag -m lstm.hmm | grep -x 'Mira/B-PER left/O Oslo/B-LOC'

    # This tokenizer ends its process at the word, which must not be the tool's own.
    cp -r export faulty
    echo '{"normalizer": {"type": "Replace", "pattern": {"Regex": "(a|aa)+\\1b"}, "content": ""},
      "model": {"type": "BPE", "vocab": {"a": 0}, "merges": []}}' > faulty/tokenizer.json
    $hmm import -m faulty.hmm faulty
    { printf 'a%.0s' {1..60}; echo cb; } > word.txt
    { $hmm tag -m faulty.hmm word.txt 2>&1 || true; } | grep 'this cannot split'
    rm -r faulty
  done

  # Each tool has the runtime of one platform.
  local package
  for package in packages/hmm.{linux-x64,any}.*.nupkg; do
    test "$(unzip -Z1 "$package" | grep -cE '/(libonnxruntime\.(so|dylib)|onnxruntime\.dll)$')" = 1
  done
}

[ $# -gt 0 ] || set -- here clone
start_s3
for origin; do
  echo "== Packages from $origin"
  mkdir "$work/$origin"
  cd "$work/$origin"
  case $origin in
    here) source=$root ;;
    clone) source=$PWD/source && git clone -q "file://$root" source ;;
    *) echo "Give here or clone, not $origin." >&2; exit 2 ;;
  esac
  dotnet pack "$source/Hmm.sln" -v quiet -o packages --disable-build-servers -p:RunAnalyzers=false
  rm -rf "$work"/cache/hmm*
  du -h packages/*
  check_tool
  check_parquet_and_s3
  check_library
  check_network
done
echo "All is well."
