namespace Hmm.Tagging;

/// <summary>Shows a model the spellings that it knows, for as long as it scores some sentences.</summary>
/// <remarks>Only the batch's offsets are changed, and changed back, so tokens are written as they came.</remarks>
internal sealed class Respelling(Vocabulary words)
{
    private readonly KnownSpellings known = KnownSpellings.Of(words);
    private readonly List<(int Token, Slice Word)> changed = [];

    public void Apply(in Minibatch batch)
    {
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            bool inQuotation = false;
            for (int i = 0; i < sentence.Tokens.Length; i++)
            {
                var word = sentence.Word(i);
                if (KnownSpellings.MayHaveAnother(word))
                {
                    var spelling = known.Respell(word, inQuotation);
                    inQuotation ^= word.Length <= 3 && Typography.Plain(word) is [(byte)'"'];
                    if (!spelling.SequenceEqual(word))
                    {
                        int token = sentence.FirstToken + i;
                        changed.Add((token, batch.Batch.Respell(token, batch.Batch.Keep(spelling))));
                    }
                }
            }
        }
    }

    public void Undo(SentenceBatch batch)
    {
        changed.ForEach(change => batch.Respell(change.Token, change.Word));
        changed.Clear();
    }
}
