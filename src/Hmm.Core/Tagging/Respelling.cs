namespace Hmm.Tagging;

/// <summary>Shows a model the spellings that it knows, for as long as it scores some sentences.</summary>
/// <remarks>Only the batch's offsets are changed, and changed back, so tokens are written as they came.</remarks>
internal sealed class Respelling(Vocabulary words)
{
    private readonly KnownSpellings known = KnownSpellings.Of(words);
    private readonly List<Change> changed = [];

    public void Apply(in Minibatch batch)
    {
        for (int s = 0; s < batch.Count; s++)
        {
            var sentence = batch[s];
            var tokens = sentence.Tokens;
            bool inQuotation = false;
            for (int i = 0; i < tokens.Length; i++)
            {
                if (!Bytes.ArePlain(sentence.Text, tokens[i].Word) && KnownSpellings.MayHaveAnother(sentence.Word(i)))
                {
                    Respell(sentence, i, ref inQuotation);
                }
            }
        }
    }

    public void Undo(SentenceBatch batch)
    {
        changed.ForEach(change => batch.Respell(change.Token, change.Word));
        changed.Clear();
    }

    private void Respell(in SentenceView sentence, int position, ref bool inQuotation)
    {
        var word = sentence.Word(position);
        var spelling = known.Respell(word, inQuotation);
        inQuotation ^= word.Length <= 3 && Typography.Plain(word) is [(byte)'"'];
        if (!spelling.SequenceEqual(word))
        {
            int token = sentence.FirstToken + position;
            changed.Add(new Change(token, sentence.Batch.Respell(token, sentence.Batch.Keep(spelling))));
        }
    }

    private sealed record Change(int Token, Slice Word);
}
