namespace Hmm.Data;

/// <summary>Sentences that follow each other in a batch, and are scored and searched together.</summary>
internal readonly record struct Minibatch(SentenceBatch Batch, int First, int Count)
{
    /// <summary>All its tokens, as if they were one sentence.</summary>
    public SentenceView Whole => Batch.Joined(First, Count);

    public int Tokens => TokensBefore(Count);

    public SentenceView this[int sentence] => Batch[First + sentence];

    /// <summary>Where a sentence lies in <see cref="Whole"/>.</summary>
    public Slice Positions(int sentence) => Slice.Between(TokensBefore(sentence), TokensBefore(sentence + 1));

    public Minibatch Only(int sentence) => new(Batch, First + sentence, 1);

    /// <summary>Its first sentences. It takes no further one once it has so many, or so many tokens.</summary>
    public Minibatch Take(int sentences, int tokens)
    {
        int count = 0;
        while (count < Math.Min(Count, sentences) && TokensBefore(count) < tokens)
        {
            count++;
        }

        return this with { Count = count };
    }

    public Minibatch Skip(int sentences) => new(Batch, First + sentences, Count - sentences);

    private int TokensBefore(int sentence) => Batch.TokensBefore(First + sentence) - Batch.TokensBefore(First);
}
