using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm.Cli.Commands;

internal sealed class TagCommand : Verb
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly OptionArguments tagging;
    private readonly WorkArguments work;
    private readonly Option<string> output;
    private readonly Option<string> to;
    private readonly Option<bool> detach;
    private readonly Option<bool> overwrite;

    public TagCommand()
        : base("tag", "Tag sentences.", "hmm tag -m pos.hmm input.conllu -o tagged.conllu")
    {
        model = new ModelArguments(this);
        corpus = new CorpusArguments(this, "FILE", "Files, folders, addresses or corpus:NAME.") { Live = true };
        output = this.Option<string>(
            "-o --output FILE",
            "Where to write: a file, or FOLDER/ for an output for each input. Either may be an address."
        );
        to = this.Option<string>(
            "--to FORMAT",
            "The format to write, or parquet or json. By default the one that was read."
        );
        tagging = new OptionArguments(this, typeof(TagOptions));
        work = new WorkArguments(this);
        detach = this.Flag("--detach", "With --server: print the job's id, and do not wait.");
        overwrite = this.Flag("--overwrite", "With --server and an -o in place: replace outputs that exist.");
    }

    protected override void Run(ParseResult given)
    {
        var options = tagging.Read(given, new TagOptions());
        var (threads, shardSize) = (work.Threads(given), work.ShardSize(given));
        using var server = model.FindServer(given);
        if (given.GetValue(overwrite) && (server is null || !Places.IsAddress(given.GetValue(output))))
        {
            Terminal.Say("--overwrite does nothing here: only a job whose -o is in place spares what is there.");
        }

        if (server is not null)
        {
            WorkArguments.WarnOfThreads(work.AskedThreads(given));
            Submit(given, options, shardSize, server);
            return;
        }

        OptionException.ThrowIf(given.GetResult(detach) is { Implicit: false }, "--detach needs --server.");
        new LocalTagging(corpus.Open(given), model.Load(given), given.GetValue(output))
        {
            Options = options,
            To = given.GetValue(to),
            Threads = threads,
        }.Run();
    }

    private void Submit(ParseResult given, TagOptions options, int? shardSize, Server server)
    {
        var (paths, reading, target) = (corpus.Paths(given), corpus.Options(given), given.GetValue(output));
        bool isThere = paths.Any(path => CorpusArguments.StoredName(path) is not null || Places.IsAddress(path));
        bool inPlace = Places.IsAddress(target);
        OptionException.ThrowIf(
            given.GetValue(detach) && target is not null && !inPlace,
            "--detach writes no local -o. Give an address, or fetch the output later with `hmm jobs result`."
        );
        OptionException.ThrowIf(
            isThere && !inPlace && OutputFiles.IsFolder(target),
            "The server does not send a folder. Give -o a file, or a folder's address."
        );

        // An unknown model is worth finding out before a long upload.
        _ = server.Get<ModelInfo>($"models/{Server.Segment(model.Name(given))}");
        var files = isThere ? new CorpusInput(paths.Select(Named), reading) : corpus.Open(given).Input;
        if (inPlace)
        {
            if (!isThere)
            {
                Destination.RequireApart(files, target!, given.GetValue(to));
            }

            Tag(files, given.GetValue(to));
            return;
        }

        Destination.WriteCorpus(target, given.GetValue(to), files, (input, format, stream) =>
        {
            if (Tag(input, format) is { } id)
            {
                server.Download($"jobs/{id}/result", stream);
            }
        });

        // The name alone says which container a file is.
        static CorpusFile Named(string path) => new(path, () => Stream.Null);

        long? Tag(CorpusInput input, string? format)
        {
            var job = ProgressDisplay.While(progress =>
            {
                string id =
                    isThere ? server.Provide(paths, reading, progress)
                    : inPlace ? server.UploadFiles(input, progress).Id
                    : server.Upload(input, model.Name(given), progress).Id;
                var request = new TaggingRequest<TagOptions>(model.Name(given), id)
                {
                    Options = options,
                    Column = reading.Column,
                    To = format,
                    ShardSize = shardSize,
                    Output = inPlace ? target : null,
                    Overwrite = given.GetValue(overwrite) ? true : null,
                };
                return server.Run(Name, request, given.GetValue(detach), progress);
            });
            if (!given.GetValue(detach))
            {
                return job.Id;
            }

            Terminal.Print($"{job.Id}");
            return null;
        }
    }
}
