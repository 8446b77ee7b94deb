namespace Hmm.Inference;

/// <summary>A stretch of a sentence that is too long to search at once.</summary>
internal readonly record struct SentenceWindow(Slice Tokens, bool IsFirst, bool IsLast)
{
    /// <summary>Cuts a sentence into windows of nearly equal lengths, none longer than asked for.</summary>
    public static IEnumerable<SentenceWindow> Cut(Slice sentence, int longest)
    {
        int count = ((sentence.Length - 1) / longest) + 1;
        return from i in Enumerable.Range(0, count)
               select new SentenceWindow(Slice.Between(At(i), At(i + 1)), IsFirst: i == 0, IsLast: i == count - 1);

        int At(long window) => sentence.Start + (int)(window * sentence.Length / count);
    }
}
