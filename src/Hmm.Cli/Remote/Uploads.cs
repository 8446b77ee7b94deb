using System.Net;
using System.Net.Http.Headers;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Contracts;
using Hmm.Formats;
using Hmm.Formats.Sources;
using Hmm.Primitives;
using static Hmm.Cli.Arguments.CorpusArguments;

namespace Hmm.Cli.Remote;

/// <summary>
/// Sends files to a server as they are: the server reads them, with the reader that local commands use.
/// </summary>
internal static class Uploads
{
    /// <returns>What a job can call the corpus. One that is already stored is not sent again.</returns>
    public static string Provide(this Server server, string[] paths, CorpusOptions options, ProgressDisplay progress)
    {
        if (paths is not [var only] || StoredName(only) is not { } name)
        {
            return server.Upload(paths, options, null, progress).Id;
        }

        WarnOfUnusedOptions(only, options, progress);
        return name;
    }

    public static CorpusInfo Upload(
        this Server server,
        string[] paths,
        CorpusOptions options,
        string? name,
        ProgressDisplay progress
    )
    {
        if (Array.Exists(paths, Places.IsAddress))
        {
            OptionException.ThrowIf(
                !Array.TrueForAll(paths, Places.IsAddress),
                "A corpus is either in place or uploaded. Give only addresses, or only paths."
            );
            return server.Store("corpora/in-place", new CorpusAddresses(paths), options, ("name", name), progress);
        }

        var parts = Standoff
            .WithoutAnnotatedTexts(paths)
            .Select(path => (StoredName(path), StoredName(path) is null ? FilesAt(path).ToList() : []));
        Array.ForEach(Array.FindAll(paths, path => StoredName(path) is not null), path =>
            WarnOfUnusedOptions(path, options, progress)
        );
        return server.Upload([.. parts], options, ("name", name), progress);
    }

    /// <summary>Sends files that are to be read with the columns that a model on the server remembers.</summary>
    public static CorpusInfo Upload(this Server server, CorpusInput input, string model, ProgressDisplay progress) =>
        server.Upload([(null, [.. input.Files])], input.Options, ("model", model), progress);

    /// <summary>Sends files that keep their names and their packing, so that each can be given an output.</summary>
    public static CorpusInfo UploadFiles(this Server server, CorpusInput input, ProgressDisplay progress)
    {
        using var form = new MultipartFormDataContent();
        foreach (var file in ReadProgress.Follow(input.Files, "uploading", progress))
        {
            form.Add(new FileContent(file with { Name = file.Relative ?? Path.GetFileName(file.Name) }));
        }

        return server.Store("corpora/files", form, input.Options, ("name", null), progress);
    }

    /// <summary>Sends parts, each of which is a stored corpus or some files.</summary>
    private static CorpusInfo Upload(
        this Server server,
        List<(string? Stored, List<CorpusFile> Files)> parts,
        CorpusOptions options,
        (string, string?) parameter,
        ProgressDisplay progress
    )
    {
        List<CorpusFile> files = [.. parts.SelectMany(part => part.Files)];
        Listing.RequireOneSplit(options.NeedsTags ? files : []);
        var followed = new Queue<CorpusFile>(ReadProgress.Follow(files, "uploading", progress));
        using var form = new MultipartFormDataContent();
        foreach (var (stored, own) in parts)
        {
            if (stored is not null)
            {
                form.Add(new StringContent(stored), "corpus");
            }

            own.ForEach(_ => form.Add(new FileContent(followed.Dequeue())));
        }

        return server.Store("corpora", form, options, parameter, progress);
    }

    private static CorpusInfo Store(
        this Server server,
        string route,
        object body,
        CorpusOptions options,
        (string, string?) parameter,
        ProgressDisplay progress
    )
    {
        (string Key, string? Value)[] query =
        [
            parameter,
            .. DeclaredOption
                .Of(typeof(CorpusOptions))
                .Select(option => (option.Name, option.Given(options)?.ToString())),
            ("tagged", options.NeedsTags ? "true" : null),
        ];
        var given = query.Where(q => q.Value is not null).Select(q => $"{q.Key}={Uri.EscapeDataString(q.Value!)}");
        var corpus = server.Post<CorpusInfo>($"{route}?{string.Join('&', given)}", body);
        foreach (string note in corpus.Notes ?? [])
        {
            progress.Say(note);
        }

        return corpus;
    }

    private static void WarnOfUnusedOptions(string stored, CorpusOptions options, ProgressDisplay progress)
    {
        // A job can name another column. All else was settled when the corpus was cut into blocks.
        var unused = DeclaredOption
            .Of(typeof(CorpusOptions))
            .Where(option => option.Property.Name != nameof(options.Column) && option.Given(options) is not null);
        if (string.Join(" and ", unused.Select(FlagNames.Of)) is [_, ..] flags)
        {
            progress.Say($"{stored} was read when it was pushed, so {flags} cannot change it. Push it again for that.");
        }
    }

    /// <summary>A file that is opened only when its turn comes, since a folder may hold thousands.</summary>
    private sealed class FileContent : HttpContent
    {
        private readonly CorpusFile file;

        public FileContent(CorpusFile file)
        {
            this.file = file;
            Headers.ContentDisposition = new ContentDispositionHeaderValue("form-data")
            {
                Name = "file",
                FileNameStar = file.Name,
            };
        }

        protected override void SerializeToStream(
            Stream stream,
            TransportContext? context,
            CancellationToken cancellationToken
        )
        {
            using var source = file.Open();
            source.CopyTo(stream);
        }

        protected override Task SerializeToStreamAsync(Stream stream, TransportContext? context) =>
            Task.Run(() => SerializeToStream(stream, context, CancellationToken.None));

        protected override bool TryComputeLength(out long length)
        {
            length = 0;
            return false;
        }
    }
}
