using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Data;
using Hmm.Formats;

namespace Hmm.Cli.Commands;

internal sealed class ConvertCommand : Verb
{
    private readonly CorpusArguments corpus;
    private readonly Option<string> to;
    private readonly Option<string> output;
    private readonly Option<string> scheme;
    private readonly Option<string> map;

    public ConvertCommand()
        : base(
            "convert",
            "Write a corpus in another format, span scheme or tag set.",
            "hmm convert ner.txt --to jsonl --scheme bioes"
        )
    {
        corpus = new CorpusArguments(this, "FILE", "Files or folders.");
        to = this.Option<string>(
            "--to FORMAT",
            "conllu, columns, vertical, slash, brackets, csv, jsonl, parquet or lines.",
            required: true
        );
        output = this.Option<string>(
            "-o --output FILE",
            "Where to write: a file, or FOLDER/ for an output for each input."
        );
        scheme = this.Option<string>("--scheme io|iob1|bio|bioes", "Write spans in this scheme.");
        map = this.Option<string>("--map FILE", "Write other tags in place of the corpus's: tag<TAB>new tag.");
    }

    protected override void Run(ParseResult given)
    {
        var spans = given.Choice<SpanScheme>(scheme);
        OptionException.ThrowIf(spans == SpanScheme.None, "--scheme takes io, iob1, bio, bioes.");
        var converter = Converter.To(
            given.GetRequiredValue(to),
            spans,
            TagMap.Of(given.GetValue(map) is { } path ? TagListFile.ReadMap(OptionFiles.FileAt(path)) : null)
        );
        var input = corpus.Open(given).Input;
        Destination.WriteCorpus(given.GetValue(output), given.GetValue(to), input, (files, _, stream) =>
            converter.Convert(files, stream)
        );
    }
}
