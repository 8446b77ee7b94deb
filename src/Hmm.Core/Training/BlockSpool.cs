using System.Runtime.ExceptionServices;
using Hmm.Formats;

namespace Hmm.Training;

/// <summary>
/// A corpus, read once and encoded in runs of blocks: in memory while it is small, then in a temporary file.
/// </summary>
internal sealed class BlockSpool : IDisposable
{
    private const long InMemory = 24 << 20;

    /// <summary>The text of a run. Each lists its own words, so longer runs list fewer of them again.</summary>
    private const int RunBytes = 2 << 20;

    private readonly List<long> firstTokens = [];
    private readonly List<Run> runs = [];
    private readonly Lazy<FileStream> file = new(TemporaryFile.Open);
    private long kept;

    public long Tokens { get; private set; }

    public static BlockSpool Encode(
        CorpusInput corpus,
        Selection selection,
        int threads,
        CancellationToken cancellation
    )
    {
        selection = selection with { Column = corpus.Options.Column };
        var scratches = new Pool<Scratch>(() =>
            new Scratch(new SentenceBatch(), new ShardBuilder(TokenRange.All), new Packer())
        );
        var spool = new BlockSpool();
        try
        {
            foreach (var run in InOrder.Map(Runs(corpus.Blocks(selection)), threads, EncodeRun))
            {
                cancellation.ThrowIfCancellationRequested();
                spool.Add(run);
            }

            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }

        Run EncodeRun(List<TextBlock> blocks)
        {
            using var scratch = scratches.Borrow();
            var (batch, builder, packer) = scratch.Item;
            blocks.ForEach(block => builder.Add(0, block.Parse(selection, batch), selection));
            var (tokens, lastStart) = (builder.Tokens, builder.LastStart);
            packer.Clear();
            builder.Drain(packer);
            return new Run(tokens, lastStart, spool.Keep(packer));
        }
    }

    /// <summary>Makes the shard of the sentences that start within <paramref name="range"/>.</summary>
    public Shard Join(TokenRange range)
    {
        var builder = new ShardBuilder(range.Clip(Tokens));
        int found = firstTokens.BinarySearch(range.From);
        for (int i = found >= 0 ? found : ~found - 1; i < runs.Count && firstTokens[i] < range.To; i++)
        {
            // One chromosome covers the ranges of a hundred shards, and only the first of them has to read it.
            if (firstTokens[i] + runs[i].LastStart >= range.From)
            {
                builder.Add(firstTokens[i], new Unpacker(runs[i].Read()));
            }
        }

        return builder.Build();
    }

    public void Dispose()
    {
        if (file.IsValueCreated)
        {
            file.Value.Dispose();
        }
    }

    /// <summary>If reading fails, the blocks before go first, since one of them may have an earlier fault.</summary>
    private static IEnumerable<List<TextBlock>> Runs(IEnumerable<TextBlock> blocks)
    {
        using var reader = blocks.GetEnumerator();
        ExceptionDispatchInfo? fault = null;
        for (bool more = true; more;)
        {
            List<TextBlock> run = [];
            try
            {
                for (long bytes = 0; bytes < RunBytes && (more = reader.MoveNext()); bytes += run[^1].Text.Length)
                {
                    run.Add(reader.Current);
                }
            }
            catch (HmmException error)
            {
                (fault, more) = (ExceptionDispatchInfo.Capture(error), false);
            }

            yield return run;
        }

        fault?.Throw();
    }

    private void Add(Run run)
    {
        if (run.Tokens > 0)
        {
            firstTokens.Add(Tokens);
            runs.Add(run);
            Tokens += run.Tokens;
        }
    }

    /// <summary>Any number of threads may call this at once.</summary>
    /// <returns>What reads the bytes back.</returns>
    private Func<byte[]> Keep(Packer packer)
    {
        int length = packer.Written.Length;
        long offset = Interlocked.Add(ref kept, length) - length - InMemory;
        if (offset < 0)
        {
            byte[] held = packer.ToArray();
            return () => held;
        }

        RandomAccess.Write(file.Value.SafeFileHandle, packer.Written, offset);
        return () =>
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
            for (int read = 0; read < length;)
            {
                int more = RandomAccess.Read(file.Value.SafeFileHandle, bytes.AsSpan(read), offset + read);
                read += more > 0 ? more : throw new EndOfStreamException("The temporary file was cut short.");
            }

            return bytes;
        };
    }

    private sealed record Run(int Tokens, int LastStart, Func<byte[]> Read);

    /// <summary>What one thread encodes with.</summary>
    private sealed record Scratch(SentenceBatch Batch, ShardBuilder Builder, Packer Packer);
}
