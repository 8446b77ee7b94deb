using System.Text;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models;
using Hmm.Text;

namespace Hmm.Tagging;

/// <summary>What the user holds tokens to: the tags that the input has, and a lexicon. A kept tag wins.</summary>
internal sealed class Constraints
{
    private readonly TagSet tags;
    private readonly bool keepTags;
    private readonly Vocabulary words = new();
    private readonly List<int[]> allowed = [];

    public Constraints(TagSet tags, TagOptions options)
    {
        this.tags = tags;
        keepTags = options.KeepTags;
        foreach (
            var (word, names) in options.Lexicon ?? Enumerable.Empty<KeyValuePair<string, IReadOnlyList<string>>>()
        )
        {
            int[] numbers = names is { Count: > 0 }
                ?
                [
                    .. names.Select(name =>
                        tags.Find(name ?? "") is >= 0 and int tag ? tag : throw Fault(word, tags.Lacks(name ?? ""))
                    ),
                ]
                : throw Fault(word, "it has no tags. Give it some, or leave it out.");
            int id = words.Add(Spelling.Compose(word));
            allowed.AddRange(
                id == allowed.Count
                    ?
                    [
                        [],
                    ]
                    : []
            );
            allowed[id] = [.. allowed[id].Union(numbers).Order()];
        }

        static HmmException Fault(string word, string cause) =>
            new($"The lexicon's entry for {Quoting.Quote(word)}: {cause}");
    }

    /// <summary>Whether nothing is ever held.</summary>
    public bool IsEmpty => !keepTags && words.Count == 0;

    public void Fill(in SentenceView sentence, TagMask mask)
    {
        mask.Reset(sentence.Length);
        for (int i = 0; i < sentence.Length && !IsEmpty; i++)
        {
            if (keepTags && !sentence.Tag(i).IsEmpty)
            {
                mask[i] = tags.Find(sentence.Tag(i)) is >= 0 and int tag
                    ? tags.Only(tag)
                    : throw sentence.Error(i, tags.Lacks(Encoding.UTF8.GetString(sentence.Tag(i))));
            }
            else if (words.Find(Spelling.Compose(sentence.Word(i))) is >= 0 and int word)
            {
                mask[i] = allowed[word];
            }
        }
    }
}
