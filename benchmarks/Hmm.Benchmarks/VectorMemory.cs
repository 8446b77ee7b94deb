namespace Hmm.Benchmarks;

/// <summary>The peak memory of <c>hmm vectors</c> as a text and its vocabulary grow.</summary>
internal static class VectorMemory
{
    private const int SentenceLength = 20;

    public static void Run(Bench bench)
    {
        Bench.Heading("tokens", "peak memory", "the last pass");
        foreach (long tokens in (long[])[100_000_000, 1_000_000_000])
        {
            Write(tokens, bench["text"]);
            string[] options = ["--format", "lines", "--threads", "1"];
            var run = Bench.Run([Bench.Hmm, "vectors", "-m", bench["vectors"], bench["text"], .. options]);
            Bench.Row($"{tokens:N0}", $"{run.PeakBytes >> 20} MB", run.Progress[^1].Line);
        }
    }

    /// <summary>Independent words from a power law with no last rank: the most different neighbours.</summary>
    /// <remarks>It is much quicker than <see cref="TextGenerator"/>, and remembers no word.</remarks>
    private static void Write(long tokens, string path)
    {
        using var file = File.Create(path);
        var random = new Random(1);
        Span<byte> line = stackalloc byte[SentenceLength * 16];
        for (; tokens > 0; tokens -= SentenceLength)
        {
            int length = 0;
            for (int i = 0; i < SentenceLength; i++)
            {
                double share = 1 - random.NextDouble();
                for (long rank = (long)Math.Min(1e15, 30 / (share * share * share)) - 29; rank > 0; rank /= 26)
                {
                    line[length++] = (byte)('a' + (rank % 26));
                }

                line[length++] = (byte)(i + 1 < SentenceLength ? ' ' : '\n');
            }

            file.Write(line[..length]);
        }
    }
}
