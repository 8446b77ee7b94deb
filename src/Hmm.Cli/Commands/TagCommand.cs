using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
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
        output = this.Option<string>("-o --output FILE", "Where to write. Standard output by default.");
        to = this.Option<string>("--to FORMAT", "The format to write. By default the one that was read.");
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
        var tagger = new BlockTagger(model.Load(given).Model, options, input.Input.Options.Column, given.GetValue(to));
        long? size = CountedStream.Size(input.Input.Files);
        threads = size < BytesWorthThreads ? 1 : threads;
        Destination.WriteText(given.GetValue(output), stream =>
        {
            if (size is null or < BytesWorthABar || stream is PrintableStream || Console.IsErrorRedirected)
            {
                Tag(input);
                return;
            }

            ProgressDisplay.While(progress => Tag(CountedStream.Follow(input, "tagging", progress)));

            void Tag(Corpus read) => tagger.Tag(read.Input, stream, threads, CancellationToken.None);
        });
    }

    private void Submit(ParseResult given, TagOptions options, int? shardSize, Server server)
    {
        OptionException.ThrowIf(
            given.GetValue(detach) && given.GetValue(output) is not null,
            "--detach writes no -o. Fetch the output later with `hmm jobs result`."
        );

        // An unknown model is worth finding out before a long upload.
        _ = server.Get<ModelInfo>($"models/{Server.Segment(model.Name(given))}");
        Destination.WriteText(given.GetValue(output), stream =>
        {
            var reading = corpus.Options(given);
            var job = ProgressDisplay.While(progress =>
            {
                string stored = server.Provide(corpus.Paths(given), reading, progress);
                var request = new TaggingRequest<TagOptions>(model.Name(given), stored)
                {
                    Options = options,
                    Column = reading.Column,
                    To = given.GetValue(to),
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
