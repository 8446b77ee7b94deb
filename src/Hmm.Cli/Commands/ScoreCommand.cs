using System.CommandLine;
using System.Globalization;
using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Models;
using Hmm.Primitives;
using Hmm.Tagging;

namespace Hmm.Cli.Commands;

internal sealed class ScoreCommand : Verb
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly WorkArguments work;
    private readonly Option<bool> joint;
    private readonly Option<bool> keepTags;
    private readonly OptionArguments lexicon;

    public ScoreCommand()
        : base("score", "Print the natural log of each sentence's probability.", "hmm score -m pos.hmm sentences.txt")
    {
        model = new ModelArguments(this);
        joint = this.Flag("--joint", "Score the words and their tags together.");
        corpus = new CorpusArguments(this, "FILE", "Files or folders.")
        {
            NeedsTags = given => given.GetValue(joint),
            Live = true,
        };
        keepTags = this.Flag(
            "--keep-tags",
            "Sum only over the paths that keep the input's tags. _ marks a free token."
        );
        lexicon = new OptionArguments(this, typeof(TagOptions), nameof(TagOptions.Lexicon));
        this.Flag("--exact", "Changes nothing, since a score is never pruned.");
        work = new WorkArguments(this);
    }

    protected override void Run(ParseResult given)
    {
        var input = corpus.Open(given).Input;
        var loaded = model.Load(given).Model;
        var options = lexicon.Read(
            given,
            new TagOptions { KeepTags = given.GetValue(joint) || given.GetValue(keepTags) }
        );
        var query = Query.For(loaded, options with { Exact = true }, scored: true);
        if (!loaded.IsGenerative && query.Constraints.IsEmpty)
        {
            throw Model.NotGenerative("score words without --joint");
        }

        var selection = query.Selection(loaded, input.Options.Column);
        selection = given.GetValue(joint) ? selection with { Tags = TagUse.Required } : selection;
        using var output = Terminal.OpenOutput();
        foreach (byte[] lines in InOrder.Map(input.For(selection).Blocks(), work.Threads(given), Score))
        {
            output.Write(lines);
        }

        byte[] Score(TextBlock block)
        {
            using var decoder = Tagging.Decoder.Borrow(loaded);
            var batch = block.Parse(selection, decoder.Item.Batch);
            var text = new StringBuilder();
            for (int i = 0; i < batch.Count; i++)
            {
                text.Append(CultureInfo.InvariantCulture, $"{decoder.Item.Score(batch.All.Only(i), query):R}\n");
            }

            return Encoding.UTF8.GetBytes(text.ToString());
        }
    }
}
