namespace Hmm.Data;

/// <summary>A stretch of a sequence that is too long for a network to read at once.</summary>
/// <param name="Read">What the network is shown.</param>
/// <param name="Kept">The part of that whose results count. The rest is only its context.</param>
internal readonly record struct OverlappingWindow(Slice Read, Slice Kept)
{
    /// <summary>Keeps each position once, with a quarter of a window on either side if the sequence has it.</summary>
    public static IEnumerable<OverlappingWindow> Cut(Slice sequence, int longest)
    {
        int margin = longest / 4;
        for (int kept = sequence.Start; kept < sequence.End;)
        {
            int start = Math.Max(sequence.Start, Math.Min(kept - margin, sequence.End - longest));
            var read = new Slice(start, Math.Min(longest, sequence.Length));
            int end = read.End == sequence.End ? read.End : read.End - margin;
            yield return new OverlappingWindow(read, Slice.Between(kept, end));
            kept = end;
        }
    }
}
