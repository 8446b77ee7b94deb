using System.CommandLine;
using Hmm.Cli.Output;
using Hmm.Formats.Sources;

namespace Hmm.Cli.Arguments;

/// <summary>The files that a command reads, and how to read them.</summary>
internal sealed class CorpusArguments(Command command, string name, string description)
{
    private const string StoredPrefix = "corpus:";

    private readonly Argument<string[]> files = command.Argument<string[]>(
        name,
        $"{description} - or none is standard input."
    );
    private readonly OptionArguments flags = new(command, typeof(CorpusOptions));

    private readonly Action<string> say = SayingOnce();

    /// <summary>Whether a call reads the corpus for its tags.</summary>
    public Func<ParseResult, bool> NeedsTags { get; init; } = _ => false;

    /// <summary>Whether a call has raw text beside the corpus, for which a text column is then meant.</summary>
    public Func<ParseResult, bool> HasText { get; set; } = _ => false;

    /// <summary>Whether the command answers each sentence of a pipe as it arrives.</summary>
    public bool Live { get; init; }

    /// <returns>The name in <c>corpus:NAME</c>, a corpus that is on the server, or null for any other path.</returns>
    public static string? StoredName(string path) =>
        path.StartsWith(StoredPrefix, StringComparison.Ordinal) ? path[StoredPrefix.Length..] : null;

    public static IEnumerable<CorpusFile> FilesAt(string path) =>
        path == "-" ? [new CorpusFile(Destination.StandardInput, Console.OpenStandardInput)]
        : StoredName(path) is not null && !Path.Exists(path)
            ? throw new OptionException(
                $"{path} is a corpus on a server, which only train, em, vectors and tag with --server can read."
            )
        : Places.IsAddress(path) && !Path.Exists(path) ? Places.Open(path, Terminal.Say)
        : CorpusFile.At(path, Terminal.Say);

    /// <summary>Opens the files of a call that gives no option about them, for a command that answers a pipe.</summary>
    public static Corpus OpenLive(string[] paths) =>
        new(CorpusFile.At(paths is [] ? ["-"] : paths, FilesAt), new CorpusOptions { Live = true, Say = SayingOnce() });

    public string[] Paths(ParseResult given) => given.GetValue(files) is [_, ..] paths ? paths : ["-"];

    public CorpusOptions Options(ParseResult given) =>
        Typed(given) is var typed && HasText(given) && typed.Format != "documents"
            ? typed with { TextColumn = null }
            : typed;

    /// <summary>How to read a teacher's text. The corpus's format and columns are not meant for it.</summary>
    public CorpusOptions TextOptions(ParseResult given, bool labelled) =>
        Typed(given) with { Format = null, Column = null, WordColumn = null, NeedsTags = labelled };

    public Corpus Open(ParseResult given) => Open(given, Paths(given));

    /// <summary>Opens other files, such as the held-out ones, with the same options.</summary>
    public Corpus Open(ParseResult given, string[] paths) => new(CorpusFile.At(paths, FilesAt), Options(given));

    /// <summary>Held-out sentences have tags, so a format that holds none cannot be meant for them.</summary>
    public CorpusOptions HeldOutOptions(ParseResult given) =>
        Options(given) with
        {
            Format = Options(given).Format is { } named and not ("lines" or "text" or "records") ? named : null,
            NeedsTags = true,
        };

    public Corpus OpenHeldOut(ParseResult given, string path) => new([.. FilesAt(path)], HeldOutOptions(given));

    private CorpusOptions Typed(ParseResult given) =>
        flags.Read(given, new CorpusOptions { NeedsTags = NeedsTags(given), Live = Live, Say = say });

    /// <summary>Held-out files are read again in every round, and have nothing new to tell.</summary>
    private static Action<string> SayingOnce()
    {
        HashSet<string> said = [];
        return line =>
        {
            lock (said)
            {
                if (said.Add(line))
                {
                    Terminal.Say(line);
                }
            }
        };
    }
}
