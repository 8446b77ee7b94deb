using System.CommandLine;
using System.Globalization;
using System.Text;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Corpora;
using Hmm.Tagging;

namespace Hmm.Cli.Commands;

internal sealed class ScoreCommand : Verb
{
    private readonly ModelArguments model;
    private readonly CorpusArguments corpus;
    private readonly WorkArguments work;
    private readonly Option<bool> joint;
    private readonly Option<bool> keepTags;
    private readonly LexiconArgument lexicon;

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
        lexicon = new LexiconArgument(this);
        this.Flag("--exact", "Changes nothing, since a score is never pruned.");
        work = new WorkArguments(this);
    }

    protected override void Run(ParseResult given)
    {
        var input = corpus.Open(given);
        var loaded = model.Load(given).Model;
        var options = new TagOptions
        {
            KeepTags = given.GetValue(joint) || given.GetValue(keepTags),
            Lexicon = lexicon.Read(given),
        };
        var query = Query.For(loaded, options, scored: true);
        if (!loaded.IsGenerative && query.Constraints.IsEmpty)
        {
            throw loaded.NotGenerative("score words without --joint");
        }

        var selection = query.Selection(loaded, input.Options.Column);
        selection = given.GetValue(joint) ? selection with { Tags = TagUse.Required } : selection;
        using var output = Terminal.OpenOutput();
        foreach (byte[] lines in InOrder.Map(input.Blocks(), work.Threads(given), Score))
        {
            output.Write(lines);
        }

        byte[] Score(TextBlock block)
        {
            using var decoder = loaded.Decoders.Borrow();
            var batch = block.Parse(selection, decoder.Item.Batch);
            var text = new StringBuilder();
            for (int i = 0; i < batch.Count; i++)
            {
                text.Append(CultureInfo.InvariantCulture, $"{decoder.Item.Score(batch[i], query):R}\n");
            }

            return Encoding.UTF8.GetBytes(text.ToString());
        }
    }
}
