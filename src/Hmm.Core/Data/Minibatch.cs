namespace Hmm.Data;

/// <summary>Sentences that follow each other in a batch, and are scored and searched together.</summary>
internal readonly record struct Minibatch(SentenceBatch Batch, int First, int Count)
{
    /// <summary>The positions that it is cut down to, if it is part of one long sentence.</summary>
    public Slice? Window { get; init; }

    /// <summary>All its tokens, as if they were one sentence.</summary>
    public SentenceView Whole => Window is { } part ? Batch.Part(First, part) : Batch.Joined(First, Count);

    public int Tokens => TokensBefore(Count);

    public SentenceView this[int sentence] => Window is null ? Batch[First + sentence] : Whole;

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

    private int TokensBefore(int sentence) =>
        Window is { } part ? sentence * part.Length : Batch.TokensBefore(First + sentence) - Batch.TokensBefore(First);
}
