namespace Hmm.Formats;

/// <summary>Takes broken sentences out of blocks, and marks broken documents to be passed through.</summary>
/// <param name="needs">What a sentence must give.</param>
/// <param name="say">Is told of each, unless <paramref name="onSkipped"/> is.</param>
internal sealed class BrokenRows(Selection needs, Action<string>? say, Action<string>? onSkipped)
{
    private const int MaxListed = 1000;

    private readonly SentenceBatch scratch = new();
    private long documents;

    public long Count { get; private set; }

    /// <summary>The runs of sound sentences in a block, each with the line that it starts on.</summary>
    /// <param name="requireText">Refuses bytes that are not text.</param>
    public IEnumerable<TextBlock> Without(TextBlock block, Action<TextBlock> requireText)
    {
        if (Fault(block, requireText) is null)
        {
            yield return block;
            yield break;
        }

        var run = block;
        for (var rest = block; !rest.Text.IsEmpty;)
        {
            var sentence = rest.Head(rest.Format.Reader.FirstSentence(rest));
            var after = rest.After(sentence);
            if (Fault(sentence, requireText) is { } fault)
            {
                Skip(fault);
                if (run.Text.Length > rest.Text.Length)
                {
                    yield return run.Head(run.Text.Length - rest.Text.Length);
                }

                if (block.Format.Reader.HasDocuments)
                {
                    documents++;
                    yield return sentence with { Layout = sentence.Layout with { Invalid = true } };
                }

                run = after;
            }

            rest = after;
        }

        if (!run.Text.IsEmpty)
        {
            yield return run;
        }
    }

    public void Report()
    {
        string listed = Count > MaxListed ? $" The first {MaxListed} are listed." : "";
        long sentences = Count - documents;
        if (onSkipped is null && sentences > 0)
        {
            say?.Invoke($"Left out {sentences} invalid {(sentences == 1 ? "sentence" : "sentences")}.{listed}");
        }

        if (onSkipped is null && documents > 0)
        {
            say?.Invoke(
                $"Skipped {documents} invalid {(documents == 1 ? "row" : "rows")}, which tagging passes through "
                    + $"untagged.{listed}"
            );
        }
    }

    private string? Fault(TextBlock block, Action<TextBlock> requireText)
    {
        try
        {
            requireText(block);
            block.Parse(needs, scratch);
            return null;
        }
        catch (BrokenRowException error)
        {
            return error.Message;
        }
    }

    private void Skip(string fault)
    {
        Count++;
        if (onSkipped is not null)
        {
            onSkipped(fault);
        }
        else if (Count <= MaxListed)
        {
            say?.Invoke($"skipped {fault}");
        }
    }
}
