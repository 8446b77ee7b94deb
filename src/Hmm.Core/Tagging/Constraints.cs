using System.Text;
using Hmm.Models;

namespace Hmm.Tagging;

/// <summary>What paths are held to: the span scheme, the input's tags, and a lexicon. A kept tag wins.</summary>
internal sealed class Constraints
{
    private readonly TagSet tags;
    private readonly Model model;
    private readonly bool keepTags;
    private readonly Vocabulary words = new();
    private readonly Dictionary<int, int[]> allowed = [];

    public Constraints(Model model, TagOptions options)
    {
        (this.model, tags) = (model, model.Tags);
        keepTags = options.KeepTags;
        foreach (var (word, names) in options.Lexicon?.AsEnumerable() ?? [])
        {
            int[] numbers = names is { Count: > 0 }
                ? [.. names.Select(name => Number(word, name ?? ""))]
                : throw Fault(word, "it has no tags. Give it some, or leave it out.");
            int id = words.Add(Spelling.Compose(word));
            allowed[id] = [.. allowed.GetValueOrDefault(id, []).Union(numbers.SelectMany(model.StatesOf)).Order()];
        }

        int Number(string word, string name) =>
            tags.Find(name) is >= 0 and int tag ? tag : throw Fault(word, tags.Lacks(name));

        static HmmException Fault(string word, string cause) =>
            new($"The lexicon's entry for {Quoting.Quote(word)}: {cause}");
    }

    /// <summary>Whether nothing is ever held.</summary>
    public bool IsEmpty => !keepTags && words.Count == 0;

    /// <summary>Takes the forbidden moves and tags out of a lattice that a model has filled.</summary>
    public void Mask(Lattice lattice, in Pruning pruning)
    {
        lattice.Transitions = lattice.Transitions.Legal(model.States);
        lattice.Hold(pruning.Held, rest: pruning.Coverage == Coverage.All ? model.States.All : null);
    }

    /// <returns>The only states that a token may take, or null if it may take any.</returns>
    public int[]? Of(in SentenceView tokens, int position)
    {
        if (!keepTags || tokens.Tag(position).IsEmpty)
        {
            return allowed.GetValueOrDefault(words.Find(Spelling.Compose(tokens.Word(position))));
        }

        return tags.Find(tokens.Tag(position)) is >= 0 and int tag
            ? model.StatesOf(tag)
            : throw tokens.Error(position, tags.Lacks(Encoding.UTF8.GetString(tokens.Tag(position))));
    }
}
