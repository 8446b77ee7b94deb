using Hmm.Storage;
using Microsoft.Win32.SafeHandles;

namespace Hmm.Corpora;

/// <summary>
/// A corpus, read once and encoded block by block: in memory while it is small, then in a temporary file.
/// </summary>
internal sealed class BlockSpool : IDisposable
{
    private const long InMemory = 24 << 20;

    private readonly List<long> firstTokens = [];
    private readonly List<Func<Shard>> blocks = [];
    private long held;
    private SafeFileHandle? file;
    private long written;

    public long Tokens { get; private set; }

    public static BlockSpool Encode(Corpus corpus, Selection selection, int threads, CancellationToken cancellation)
    {
        selection = selection with { Column = corpus.Options.Column };
        var batches = new Pool<SentenceBatch>(() => new SentenceBatch());
        var spool = new BlockSpool();
        try
        {
            foreach (var block in InOrder.Map(corpus.Blocks(selection), threads, EncodeBlock))
            {
                cancellation.ThrowIfCancellationRequested();
                spool.Add(block);
            }

            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }

        Shard EncodeBlock(TextBlock block)
        {
            using var batch = batches.Borrow();
            return ShardBuilder.Encode(block.Parse(selection, batch.Item), selection);
        }
    }

    public Shard Join(TokenRange range)
    {
        int found = firstTokens.BinarySearch(range.From);
        int first = found >= 0 ? found : ~found - 1;
        var overlapping = Enumerable.Range(first, blocks.Count - first).TakeWhile(i => firstTokens[i] < range.To);
        return ShardBuilder.Join(overlapping.Select(i => (firstTokens[i], blocks[i]())), range);
    }

    public void Dispose() => file?.Dispose();

    private static SafeFileHandle OpenTemporaryFile()
    {
        string path = Path.GetTempFileName();
        var access = FileAccess.ReadWrite;
        if (OperatingSystem.IsWindows())
        {
            return File.OpenHandle(path, FileMode.Open, access, FileShare.None, FileOptions.DeleteOnClose);
        }

        // Without a name, the file goes when the process does, however that ends.
        var handle = File.OpenHandle(path, FileMode.Open, access);
        File.Delete(path);
        return handle;
    }

    private void Add(Shard block)
    {
        if (block.Tokens > 0)
        {
            firstTokens.Add(Tokens);
            Tokens += block.Tokens;
            held += block.Bytes;
            blocks.Add(held <= InMemory ? Hold(block) : Spill(block));
        }

        static Func<Shard> Hold(Shard block) => () => block;
    }

    private Func<Shard> Spill(Shard block)
    {
        byte[] packed = Packer.ToBytes(block);
        var (offset, length) = (written, packed.Length);
        RandomAccess.Write(file ??= OpenTemporaryFile(), packed, offset);
        written += length;
        return () =>
        {
            byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
            for (int read = 0; read < length;)
            {
                read += RandomAccess.Read(file, bytes.AsSpan(read), offset + read);
            }

            return Shard.Unpack(new Unpacker(bytes));
        };
    }
}
