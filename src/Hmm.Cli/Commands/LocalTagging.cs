using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Formats.Sources;
using Hmm.Primitives;
using Hmm.Tagging;

namespace Hmm.Cli.Commands;

/// <summary>What <c>hmm tag</c> does in this process. With no output named, it writes to standard output.</summary>
internal sealed record LocalTagging(Corpus Input, Tagger Tagger, string? Output)
{
    /// <summary>A smaller input is tagged before a bar could be drawn.</summary>
    private const long BytesWorthABar = 8 << 20;

    /// <summary>A smaller input is one block, which is tagged before threads could be started.</summary>
    private const long BytesWorthThreads = DecodedInput.Stretch;

    public TagOptions? Options { get; init; }

    public string? To { get; init; }

    public int? Threads { get; init; }

    /// <summary>Reads a call that names only files, since setting the parser up is a third of a short run.</summary>
    /// <returns>Null for any other call, right or wrong, which the parser reads.</returns>
    public static LocalTagging? OfPlainCall(string[] args)
    {
        if (args is not ["tag", ..] || Environment.GetEnvironmentVariable(ServerArguments.Variable) is [_, ..])
        {
            return null;
        }

        string? model = null;
        string? output = null;
        List<string> files = [];
        for (int i = 1; i < args.Length; i++)
        {
            bool hasValue = i + 1 < args.Length && IsPath(args[i + 1]);
            switch (args[i])
            {
                case "-m" or "--model" when hasValue && model is null:
                    model = args[++i];
                    break;
                case "-o" or "--output" when hasValue && output is null:
                    output = args[++i];
                    break;
                case var file when IsPath(file):
                    files.Add(file);
                    break;
                default:
                    return null;
            }
        }

        return model is null ? null : new(CorpusArguments.OpenLive([.. files]), ModelArguments.LoadFile(model), output);

        // The parser takes /h and /? to ask for help.
        static bool IsPath(string word) => word is [not '-', ..] and not ['/', _];
    }

    public void Run()
    {
        long? size = ReadProgress.Size(Input.Input.Files);
        int threads = size < BytesWorthThreads ? 1 : InOrder.Threads(Threads);
        if (size is null or < BytesWorthABar || !IsWatched())
        {
            Tag(Input, threads);
            return;
        }

        TagWithBar(threads);
    }

    private bool IsWatched() =>
        !Console.IsErrorRedirected && (Output is not (null or "-") || Console.IsOutputRedirected);

    private void TagWithBar(int threads) =>
        ProgressDisplay.While(progress => Tag(ReadProgress.Follow(Input, "tagging", progress), threads));

    private void Tag(Corpus read, int threads)
    {
        BlockTagger? tagger = null;
        Destination.WriteCorpus(Output, To, read.Input, (files, format, stream) =>
        {
            tagger ??= new BlockTagger(Tagger.Model, Options, files.Options.Column, format);
            tagger.Tag(files, stream, threads, CancellationToken.None);
        });
    }
}
