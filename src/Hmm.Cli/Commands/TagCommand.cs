using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Tagging;

namespace Hmm.Cli.Commands;

internal sealed class TagCommand : Verb
{
    /// <summary>A smaller input is tagged before a bar could be drawn.</summary>
    private const long BytesWorthABar = 8 << 20;

    /// <summary>A smaller input is one block, which is tagged before threads could be started.</summary>
    private const long BytesWorthThreads = DecodedInput.Stretch;

    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly OptionArguments tagging;
    private readonly WorkArguments work;
    private readonly Option<string> output;
    private readonly Option<string> to;
    private readonly Option<bool> detach;

    public TagCommand()
        : base("tag", "Tag sentences.", "hmm tag -m pos.hmm input.conllu -o tagged.conllu")
    {
        model = new ModelArguments(this);
        corpus = new CorpusArguments(this, "FILE", "Files, folders or corpus:NAME.") { Live = true };
        output = this.Option<string>(
            "-o --output FILE",
            "Where to write: a file, or FOLDER/ for an output for each input."
        );
        to = this.Option<string>(
            "--to FORMAT",
            "The format to write, or parquet or json. By default the one that was read."
        );
        tagging = new OptionArguments(this, typeof(TagOptions));
        work = new WorkArguments(this);
        detach = this.Flag("--detach", "With --server: print the job's id, and do not wait.");
    }

    protected override void Run(ParseResult given)
    {
        var options = tagging.Read(given, new TagOptions());
        var (threads, shardSize) = (work.Threads(given), work.ShardSize(given));
        using var server = model.Server.Find(given);
        if (server is not null)
        {
            Submit(given, options, shardSize, server);
            return;
        }

        OptionException.ThrowIf(given.GetValue(detach), "--detach needs --server.");
        var input = corpus.Open(given);
        var loaded = model.Load(given).Model;
        string? path = given.GetValue(output);
        long? size = CountedStream.Size(input.Input.Files);
        threads = size < BytesWorthThreads ? 1 : threads;
        if (
            size is null or < BytesWorthABar
            || Console.IsErrorRedirected
            || (path is null or "-" && !Console.IsOutputRedirected)
        )
        {
            Tag(input);
            return;
        }

        ProgressDisplay.While(progress => Tag(CountedStream.Follow(input, "tagging", progress)));

        void Tag(Corpus read)
        {
            BlockTagger? tagger = null;
            Destination.WriteCorpus(path, given.GetValue(to), read.Input, (files, format, stream) =>
                (tagger ??= new(loaded, options, files.Options.Column, format)).Tag(
                    files,
                    stream,
                    threads,
                    CancellationToken.None
                )
            );
        }
    }

    private void Submit(ParseResult given, TagOptions options, int? shardSize, Server server)
    {
        OptionException.ThrowIf(
            given.GetValue(detach) && given.GetValue(output) is not null,
            "--detach writes no -o. Fetch the output later with `hmm jobs result`."
        );

        // An unknown model is worth finding out before a long upload.
        _ = server.Get<ModelInfo>($"models/{Server.Segment(model.Name(given))}");
        var (paths, reading) = (corpus.Paths(given), corpus.Options(given));
        bool stored = Array.Exists(paths, path => CorpusArguments.StoredName(path) is not null);
        OptionException.ThrowIf(
            stored && OutputFiles.IsFolder(given.GetValue(output)),
            "A corpus on the server is one input. Give -o a file."
        );
        var files = stored ? new CorpusInput([], reading) : corpus.Open(given).Input;
        Destination.WriteCorpus(given.GetValue(output), given.GetValue(to), files, (input, format, stream) =>
        {
            var job = ProgressDisplay.While(progress =>
            {
                string id = stored
                    ? server.Provide(paths, reading, progress)
                    : server.Upload(input, model.Name(given), progress).Id;
                var request = new TaggingRequest<TagOptions>(model.Name(given), id)
                {
                    Options = options,
                    Column = reading.Column,
                    To = format,
                    ShardSize = shardSize,
                };
                return server.Run(Name, request, given.GetValue(detach), progress);
            });
            if (given.GetValue(detach))
            {
                Terminal.Print($"{job.Id}");
                return;
            }

            server.Download($"jobs/{job.Id}/result", stream);
        });
    }
}
