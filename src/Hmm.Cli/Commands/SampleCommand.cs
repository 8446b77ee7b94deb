using System.Buffers;
using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Data;
using Hmm.Formats;

namespace Hmm.Cli.Commands;

internal sealed class SampleCommand : Verb
{
    private readonly ModelArguments model;
    private readonly Option<int?> count;
    private readonly Option<int?> seed;
    private readonly Option<int?> length;
    private readonly Option<string> to;

    public SampleCommand()
        : base("sample", "Make up tagged sentences from an HMM.", "hmm sample -m pos.hmm -n 5 --seed 1")
    {
        model = new ModelArguments(this);
        count = this.Option<int?>("-n N", "How many sentences. 10 by default.");
        seed = this.Option<int?>("--seed N", "The same seed gives the same sentences.");
        length = this.Option<int?>(
            "--length N",
            "The most tokens in a sentence. For a model with no stop, 20 by default."
        );
        to = this.Option<string>("--to FORMAT", "The format to write. slash by default, or readings.");
    }

    protected override void Run(ParseResult given)
    {
        OptionException.ThrowIf(given.GetValue(count) < 0, "-n cannot be negative.");
        var named = given.GetValue(to) is { } name ? CorpusFormat.Named(name) : null;
        var tagger = model.Load(given);
        var selection = new Selection(TagUse.Ignored) { Readings = tagger.Model.Schema.Readings };
        var format =
            selection.Readings is null
                ? named ?? CorpusFormat.Named("slash")
                : (named ?? CorpusFormat.Named("csv")).ForReadings(null);
        var annotation = Annotation.For(tagger.Model.Tags, tagger.Model.Schema);
        var (batch, text) = (new SentenceBatch(), new ArrayBufferWriter<byte>());
        using var output = new BufferedStream(Terminal.OpenOutput());
        batch.Reset(null, selection);
        var writer = format.Write(batch, text);
        writer.Begin();
        output.Write(text.WrittenSpan);
        foreach (
            var sentence in tagger
                .Sample(given.GetValue(seed) ?? Random.Shared.Next(), given.GetValue(length))
                .Take(given.GetValue(count) ?? 10)
        )
        {
            batch.Hold(selection, sentence);
            annotation.Reset(sentence.Tokens.Count);
            sentence.Tags!.Select(tag => annotation.Names.Find(tag!)).ToArray().CopyTo(annotation.Path);
            text.ResetWrittenCount();
            writer.Write(batch[0], annotation);
            output.Write(text.WrittenSpan);
        }
    }
}
