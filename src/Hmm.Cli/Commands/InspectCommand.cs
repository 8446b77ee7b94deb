using System.CommandLine;
using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Formats;
using Hmm.Models;
using Hmm.Primitives;

namespace Hmm.Cli.Commands;

internal sealed class InspectCommand : Verb
{
    private const int TagsShown = 20;

    private readonly CorpusArguments corpus;
    private readonly ServerArguments server;
    private readonly Option<string?> word;
    private readonly Option<bool> json;

    public InspectCommand()
        : base("inspect", "Show what a model or a corpus holds.", "hmm inspect train.conllu")
    {
        corpus = new CorpusArguments(this, "MODEL|CORPUS", "A model, or the files and folders of a corpus.");
        word = this.Option<string?>("--word WORD", "List the words whose vectors are nearest to this one's.");
        json = this.Flag("--json", "Print JSON.");
        server = new ServerArguments(this);
    }

    protected override void Run(ParseResult given)
    {
        if (given.GetValue(word) is { } asked)
        {
            ModelSummary.PrintNeighbours(FindVectors(given), asked, given.GetValue(json));
            return;
        }

        if (
            corpus.Paths(given) is [not "-" and var name]
            && corpus.Options(given).Format is null
            && FindModel(given, name) is { } tagger
        )
        {
            ModelSummary.Print(tagger, given.GetValue(json));
            return;
        }

        var summary = CorpusInspector.Of(corpus.Open(given).Input);
        if (given.GetValue(json))
        {
            Report.PrintJson(summary);
            return;
        }

        Terminal.Print([
            .. Report.Table(Sizes(summary)),
            .. Tags(summary),
            .. summary.Suspicious.SelectMany(Lines),
            "",
            .. summary.Verdicts.Select(Line),
        ]);
    }

    /// <summary>Whether a file is a model. Sentences in JSON have tokens, and an HMM in JSON has its tables.</summary>
    private static bool IsModel(Stream file)
    {
        byte[] buffer = new byte[4096];
        var head = buffer.AsSpan(0, file.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false));
        string text = new StreamReader(new MemoryStream(buffer, 0, head.Length), Encoding.UTF8).ReadToEnd().TrimStart();
        string tight = string.Concat(text.Where(character => !char.IsWhiteSpace(character)));
        return ModelFile.IsBinary(head)
            || (
                text is ['{' or '/', ..]
                && !tight.Contains("\"tokens\":[")
                && (
                    tight.Contains("\"start\":{")
                    || tight.Contains("\"transitions\":{")
                    || tight.Contains("\"emissions\":{")
                )
            );
    }

    private Tagger? FindModel(ParseResult given, string name)
    {
        if (Path.Exists(name) || Places.IsAddress(name))
        {
            using var file = Places.OpenIfThere(name);
            return file is not null && IsModel(file) ? ModelArguments.LoadFile(name) : null;
        }

        using var remote = CorpusArguments.StoredName(name) is null && !name.Contains('/') ? server.Find(given) : null;
        return remote?.LoadModel(name);
    }

    private Tagger FindVectors(ParseResult given) =>
        corpus.Paths(given) is [not "-" and var name]
            ? FindModel(given, name) ?? ModelArguments.LoadVectors(name)
            : throw new HmmException("--word takes one model with vectors, or one text file of them.");

    private static object?[]?[] Sizes(CorpusSummary summary) =>
        [
            ["format", summary.Format],
            ["encoding", summary.Encoding],
            summary.Files > 1 ? ["files", summary.Files] : null,
            ["bytes", summary.Bytes],
            ["sentences", summary.Sentences],
            ["tokens", summary.Tokens],
            ["longest sentence", summary.LongestSentence],
            ["different words", summary.Words],
            ["tags", summary.Tags],
            summary.UntaggedTokens > 0 ? ["tokens with no tag", summary.UntaggedTokens] : null,
            summary.Scheme is { } scheme ? ["span scheme", Report.Name(scheme)] : null,
        ];

    private static IEnumerable<string> Tags(CorpusSummary summary) =>
        summary.Tags == 0
            ? []
            :
            [
                "",
                .. Report.Table([
                    ["tag", "tokens", "share"],
                    .. summary
                        .TagCounts.Take(TagsShown)
                        .Select(tag =>
                            new object[] { tag.Key, tag.Value, Report.Percent((double)tag.Value / summary.Tokens) }
                        ),
                    summary.Tags > TagsShown ? [$"{summary.Tags - TagsShown} more"] : null,
                ]),
            ];

    private static string Line(Verdict verdict) =>
        $"{(verdict.Chosen ? "read as" : "not")} {verdict.Format}: {verdict.Reason}";

    private static IEnumerable<string> Lines(Suspicion suspicion) =>
        [
            "",
            $"{FlagNames.Reword(suspicion.Kind)}: {suspicion.Count}",
            .. suspicion.Examples.Select(example => "  " + Quoting.Printable(FlagNames.Reword(example))),
        ];
}
