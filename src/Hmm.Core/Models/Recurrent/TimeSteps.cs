namespace Hmm.Models.Recurrent;

/// <summary>Lays sentences out to advance together: a row for each token, all first tokens first, and so on.</summary>
/// <remarks>
/// Sentences come longest first, so those that reach a position are the first few, and keep their places in every step.
/// </remarks>
internal sealed class TimeSteps
{
    private Slice[] steps = [];
    private int[] tokens = [];

    /// <summary>The length of the longest sentence.</summary>
    public int Count { get; private set; }

    public Slice Rows => new(0, steps[Count - 1].End);

    /// <summary>The token in each row.</summary>
    public ReadOnlySpan<int> Tokens => tokens.AsSpan(0, Rows.End);

    public void Lay(ReadOnlySpan<Slice> sentences)
    {
        Buffers.Grow(ref steps, Count = sentences[0].Length);
        for (int position = 0, row = 0; position < Count; position++)
        {
            while (sentences[^1].Length <= position)
            {
                sentences = sentences[..^1];
            }

            steps[position] = new Slice(row, sentences.Length);
            Buffers.Grow(ref tokens, steps[position].End);
            foreach (var sentence in sentences)
            {
                tokens[row++] = sentence.Start + position;
            }
        }
    }

    public int RowOf(int sentence, int position) => steps[position].Start + sentence;

    /// <summary>The rows of a step, in direction 0 from the left or 1 from the right. Step -1 has none.</summary>
    public Slice At(int step, int direction) => step < 0 ? default : steps[direction == 0 ? step : Count - 1 - step];
}
