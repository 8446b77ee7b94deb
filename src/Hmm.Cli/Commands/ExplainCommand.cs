using System.CommandLine;
using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Plain;
using Hmm.Formats.Sources;
using Hmm.Models;
using Hmm.Pictures;
using Hmm.Tagging;

namespace Hmm.Cli.Commands;

internal sealed class ExplainCommand : Verb
{
    private readonly ModelArguments model;
    private readonly Argument<string> sentence;
    private readonly Option<string> output;
    private readonly Option<string> view;
    private readonly Option<bool> keepTags;
    private readonly OptionArguments lexicon;
    private readonly OptionArguments reading;

    public ExplainCommand()
        : base(
            "explain",
            "Show how a sentence is tagged.",
            "hmm explain -m pos.hmm \"Janet will back the bill\" -o trellis.svg"
        )
    {
        model = new ModelArguments(this);
        sentence = this.Argument<string>(
            "SENTENCE",
            "Text, or tokens between spaces; word/POS for a model that reads a further column; or a file of readings."
        );
        output = this.Option<string>(
            "-o --output FILE.svg",
            "Where to draw. Without it, the trellis is printed as a table."
        );
        view = this.Option<string>("--view trellis|automaton|network", "What to draw. The trellis by default.");
        keepTags = this.Flag("--keep-tags", "Each token is word/TAG, and keeps that tag; word/_ is free.");
        lexicon = new OptionArguments(this, typeof(TagOptions), nameof(TagOptions.Lexicon));
        reading = new OptionArguments(
            this,
            typeof(CorpusOptions),
            nameof(CorpusOptions.Format),
            nameof(CorpusOptions.SequenceColumn),
            nameof(CorpusOptions.Missing)
        );
    }

    protected override void Run(ParseResult given)
    {
        var picture = given.Choice<ExplainView>(view) ?? ExplainView.Trellis;
        OptionException.ThrowIf(
            picture != ExplainView.Trellis && given.GetValue(output) is null,
            "That --view is a picture. Give -o FILE.svg."
        );
        OptionException.ThrowIf(
            Path.GetExtension(given.GetValue(output))?.ToLowerInvariant() is ".png" or ".jpg" or ".jpeg" or ".pdf",
            "Pictures are drawn as SVG. Give -o FILE.svg."
        );
        var tagger = model.Load(given);
        var options = lexicon.Read(given, new TagOptions { KeepTags = given.GetValue(keepTags) });
        if (tagger.Model.Schema.Readings is not null)
        {
            ExplainReadings(given, tagger, picture, options);
            return;
        }

        var (text, features) = (given.GetRequiredValue(sentence), tagger.Model.Schema.Features.Count);
        var tokens =
            features == 0 && !options.KeepTags && IsRunningText(text)
                ? Tokenise(text, tagger.Model)
                : Parse(text, features, options.KeepTags);
        if (given.GetValue(output) is { } file)
        {
            Destination.WriteText(file, stream =>
                stream.Write(Encoding.UTF8.GetBytes(tagger.Explain(tokens, picture, options)))
            );
            return;
        }

        var found = Explanation.Of(tagger.Model, tokens, options);
        Terminal.Print([
            .. Report.Table(TrellisPicture.Table(found)),
            "",
            .. TrellisPicture.Notes(found).Where(note => note.Length > 0),
        ]);
    }

    /// <summary>Shows the first sequence of a file, or rows that are typed as 1.5,2 1.7,3.</summary>
    private void ExplainReadings(ParseResult given, Tagger tagger, ExplainView picture, TagOptions options)
    {
        string source = given.GetRequiredValue(sentence);
        bool typed = source != "-" && !Path.Exists(source) && source.All("0123456789.,+-eENA ".Contains);
        string table = string.Join('\n', source.Split(' ').Prepend(string.Join(',', tagger.Observed)));
        var files = typed
            ? [new CorpusFile("readings", () => new MemoryStream(Encoding.UTF8.GetBytes(table)))]
            : CorpusArguments.FilesAt(source);
        var input = new CorpusInput(files, reading.Read(given, new CorpusOptions()));
        var selection = Query.For(tagger.Model, options, scored: false).Selection(tagger.Model, null);
        var rows = input.Sentences(selection).FirstOrDefault() ?? throw input.Empty();
        if (given.GetValue(output) is { } file)
        {
            Destination.WriteText(file, stream =>
                stream.Write(Encoding.UTF8.GetBytes(tagger.Explain(rows, picture, options)))
            );
            return;
        }

        var runs = ReadingsPicture.Runs(tagger.Tag(rows, options).Tags);
        var lines = runs.Select(run => new object[] { run.Rows.Start, run.Rows.End, run.Tag });
        Terminal.Print([.. Report.Table(lines.Prepend(["start", "end", "tag"]))]);
    }

    private static bool IsRunningText(string text) =>
        new RunningTextDetector().Claims(new Sample("", Encoding.UTF8.GetBytes(text), new()));

    /// <summary>The tokens that <c>hmm tag</c> makes of it.</summary>
    private static Sentence Tokenise(string text, Model model) =>
        new([
            .. CorpusInput
                .OfText(text)
                .Sentences(new Selection(TagUse.Ignored) { Words = model.Conventions })
                .SelectMany(part => part.Tokens),
        ]);

    /// <summary>Splits each token at its last slashes, into the word, its further columns and its tag.</summary>
    private static Sentence Parse(string text, int features, bool tagged)
    {
        int extra = features + (tagged ? 1 : 0);
        string[][] parts =
        [
            .. text.Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Select(token => token.Split('/')),
        ];
        OptionException.ThrowIf(
            parts.Any(token => token.Length <= extra),
            $"Write each token as word{string.Concat(Enumerable.Repeat("/COLUMN", features))}{(tagged ? "/TAG" : "")}."
        );
        return new Sentence(
            [.. parts.Select(token => string.Join('/', token[..^extra]))],
            tagged ? [.. parts.Select(token => token[^1] == "_" ? null : token[^1])] : null
        )
        {
            Features =
            [
                .. Enumerable
                    .Range(0, features)
                    .Select(column => parts.Select(token => token[^(extra - column)]).ToList()),
            ],
        };
    }
}
