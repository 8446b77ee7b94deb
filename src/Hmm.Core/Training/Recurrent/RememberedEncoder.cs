using System.Collections.Concurrent;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Hmm.Models;

namespace Hmm.Training.Recurrent;

/// <summary>A frozen encoder that reads each sentence once, and keeps its rows in a temporary file.</summary>
/// <remarks>
/// They are a thousand times the size of the text, so they would soon push their shards out of memory. Rows are rounded
/// to 16 bits even when they are new, so nothing depends on which process has read what.
/// </remarks>
internal sealed class RememberedEncoder(INetwork encoder, Func<FileStream> open) : INetwork
{
    private readonly ConcurrentDictionary<UInt128, long> places = [];
    private readonly Lazy<FileStream> file = new(open);
    private long length;

    public int Width => encoder.Width;

    public INetworkReader CreateReader() => new Reader(this, encoder.CreateReader());

    public void Pack(Packer packer) => encoder.Pack(packer);

    private void Keep(UInt128 sentence, ReadOnlySpan<byte> rows)
    {
        long place = Interlocked.Add(ref length, rows.Length) - rows.Length;
        RandomAccess.Write(file.Value.SafeFileHandle, rows, place);
        places[sentence] = place;
    }

    private void Recall(UInt128 sentence, Span<byte> rows)
    {
        for (long place = places[sentence]; !rows.IsEmpty;)
        {
            int read = RandomAccess.Read(file.Value.SafeFileHandle, rows, place);
            rows = read > 0 ? rows[read..] : throw new EndOfStreamException("The temporary file was cut short.");
            place += read;
        }
    }

    private sealed class Reader(RememberedEncoder memory, INetworkReader reader) : INetworkReader
    {
        private readonly XxHash128 hash = new();
        private readonly SentenceBatch unread = new();
        private readonly List<UInt128> unreadKeys = [];
        private Half[] halves = [];

        public void Read(in Minibatch batch, Span<float> rows)
        {
            Buffers.Grow(ref halves, (long)batch.Tokens * memory.Width);
            unread.Reset(null, new Selection(TagUse.Ignored));
            unread.HasLongSentences = true;
            unreadKeys.Clear();
            var keys = new UInt128[batch.Count];
            for (int s = 0; s < keys.Length; s++)
            {
                keys[s] = KeyOf(batch[s]);
                AddIfUnread(keys[s], batch[s]);
            }

            if (unread.Count > 0)
            {
                Encode(rows[..(unread.TokenCount * memory.Width)]);
            }

            for (int s = 0; s < keys.Length; s++)
            {
                memory.Recall(keys[s], RowsAt(batch.Positions(s)));
            }

            TensorPrimitives.ConvertToSingle(halves.AsSpan(0, batch.Tokens * memory.Width), rows);
        }

        private void AddIfUnread(UInt128 key, in SentenceView sentence)
        {
            if (memory.places.ContainsKey(key) || unreadKeys.Contains(key))
            {
                return;
            }

            for (int i = 0; i < sentence.Length; i++)
            {
                unread.AddToken(unread.Keep(sentence.Word(i)), default, default);
            }

            unread.EndSentence(0);
            unreadKeys.Add(key);
        }

        private void Encode(Span<float> scratch)
        {
            reader.Read(unread.All, scratch);
            TensorPrimitives.ConvertToHalf(scratch, halves);
            for (int s = 0; s < unread.Count; s++)
            {
                memory.Keep(unreadKeys[s], RowsAt(unread.All.Positions(s)));
            }
        }

        private Span<byte> RowsAt(Slice tokens) =>
            MemoryMarshal.AsBytes(halves.AsSpan(tokens.Start * memory.Width, tokens.Length * memory.Width));

        /// <remarks>The byte after each word is one that UTF-8 never has.</remarks>
        private UInt128 KeyOf(in SentenceView sentence)
        {
            hash.Reset();
            for (int i = 0; i < sentence.Length; i++)
            {
                hash.Append(sentence.Word(i));
                hash.Append([byte.MaxValue]);
            }

            return hash.GetCurrentHashAsUInt128();
        }
    }
}
