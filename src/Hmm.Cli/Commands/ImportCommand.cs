using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;
using Hmm.Contracts;
using Hmm.Models;

namespace Hmm.Cli.Commands;

internal sealed class ImportCommand : Verb
{
    private readonly ModelArguments model;
    private readonly Argument<string> folder;
    private readonly Option<string> scheme;
    private readonly Option<bool> noPublish;

    public ImportCommand()
        : base("import", "Make a model of a Hugging Face token classifier in ONNX.", "hmm import -m ner.hmm bert-ner/")
    {
        model = new ModelArguments(this);
        folder = this.Argument<string>("DIR", "The export: config.json, tokenizer.json and model.onnx.");
        scheme = this.Option<string>(
            "--scheme none|io|iob1|bio|bioes",
            "How its labels mark spans. By default what they look like, which is never iob1."
        );
        noPublish = this.Flag("--no-publish", "With --server: do not serve the new version until it is promoted.");
    }

    protected override void Run(ParseResult given)
    {
        using var server = model.Server.Find(given);
        if (server is null)
        {
            OptionException.ThrowIf(given.GetValue(noPublish), "--no-publish needs --server.");
            Destination.WriteModel(model.Name(given), file => Import(given).Save(file));
            return;
        }

        string path = $"models/{Server.Segment(model.Name(given))}/versions?publish={!given.GetValue(noPublish)}";
        using var content = new ByteArrayContent(ModelFile.ToBytes(Import(given).Model));
        Terminal.Print($"{model.Name(given)}@{server.Post<VersionInfo>(path, content).Version}");
    }

    private Tagger Import(ParseResult given) =>
        Tagger.Import(given.GetRequiredValue(folder), given.Choice<SpanScheme>(scheme));
}
