namespace Hmm.Corpora;

/// <summary>A few sentences that follow each other in a batch, which are quicker to tag together.</summary>
internal readonly ref struct Passage
{
    /// <summary>The room that <see cref="Sentences"/> needs.</summary>
    public const int MostSentences = 256;

    /// <summary>A passage of one sentence, which <paramref name="room"/> describes.</summary>
    public Passage(in SentenceView sentence, Span<Slice> room)
        : this(sentence.Batch, sentence.Number, sentence.Number + 1, enough: 1, room) { }

    /// <summary>Takes some of the sentences from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    /// <remarks>It takes no further sentence once it has <paramref name="enough"/> tokens.</remarks>
    public Passage(SentenceBatch batch, int first, int end, int enough, Span<Slice> room)
    {
        int count = 0;
        for (int tokens = 0; first + count < end && count < room.Length && tokens < enough; count++)
        {
            room[count] = new Slice(tokens, batch.TokensBefore(first + count + 1) - batch.TokensBefore(first + count));
            tokens = room[count].End;
        }

        Sentences = room[..count];
        Whole = batch.Joined(first, count);
    }

    /// <summary>All its tokens, as if they were one sentence.</summary>
    public SentenceView Whole { get; }

    /// <summary>Where each sentence lies in <see cref="Whole"/>.</summary>
    public ReadOnlySpan<Slice> Sentences { get; }

    public SentenceView this[int sentence] => Whole.Batch[Whole.Number + sentence];
}
