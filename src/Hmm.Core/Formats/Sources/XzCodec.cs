using System.Buffers.Binary;
using SharpCompress.Compressors.LZMA;
using SharpCompress.Compressors.Xz;
using Crc32 = System.IO.Hashing.Crc32;

namespace Hmm.Formats.Sources;

/// <summary>
/// xz. The library reads one stream of it and writes none, so the frame around its LZMA is made here.
/// </summary>
internal static class XzCodec
{
    /// <summary>The most that a chunk of LZMA2 can hold without being compressed.</summary>
    public const int Chunk = 1 << 16;

    public static Stream Unpack(Stream packed) => new Reader(new BufferedStream(packed));

    public static Stream Pack(Stream output) => new Writer(output);

    /// <summary>Reads stream after stream, with any padding between them.</summary>
    private sealed class Reader(Stream packed) : ForwardStream
    {
        private XZStream? current;

        public override int Read(Span<byte> buffer)
        {
            int read;
            while ((read = current?.Read(buffer) ?? 0) == 0 && !buffer.IsEmpty)
            {
                int first;
                while ((first = packed.ReadByte()) == 0) { }

                current = first < 0 ? null : new XZStream(new Rejoined((byte)first, packed));
                if (current is null)
                {
                    break;
                }
            }

            return read;
        }

        protected override void Dispose(bool disposing)
        {
            current?.Dispose();
            base.Dispose(disposing);
        }
    }

    /// <summary>
    /// A stream with its first byte put back. It counts, since the library finds padding by position.
    /// </summary>
    private sealed class Rejoined(byte first, Stream rest) : ForwardStream
    {
        private long position;

        public override long Position
        {
            get => position;
            set => throw new NotSupportedException();
        }

        public override int ReadByte() =>
            position++ == 0 ? first : rest.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();

        public override int Read(Span<byte> buffer)
        {
            for (int i = 0; i < buffer.Length; i++)
            {
                buffer[i] = (byte)ReadByte();
            }

            return buffer.Length;
        }
    }

    /// <summary>
    /// Writes one stream, with a block for each chunk of LZMA2, as "The .xz File Format" lays it out.
    /// </summary>
    private sealed class Writer : OutputStream
    {
        private readonly Stream output;
        private readonly List<(int Packed, int Plain)> blocks = [];

        public Writer(Stream output) => (this.output = output).Write([0xFD, .. "7zXZ\0"u8, .. Flags, .. Crc(Flags)]);

        /// <summary>Blocks are checked by CRC-32.</summary>
        private static ReadOnlySpan<byte> Flags => [0, 1];

        /// <summary>Twelve bytes with its check; one filter, LZMA2, with a dictionary of one chunk.</summary>
        private static ReadOnlySpan<byte> BlockHeader => [2, 0, 0x21, 1, 8, 0, 0, 0];

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            for (; !buffer.IsEmpty; buffer = buffer[Math.Min(buffer.Length, Chunk)..])
            {
                WriteBlock(buffer[..Math.Min(buffer.Length, Chunk)]);
            }
        }

        protected override void Dispose(bool disposing)
        {
            using var sizes = new MemoryStream();
            using var numbers = new BinaryWriter(sizes);
            numbers.Write((byte)0);
            numbers.Write7BitEncodedInt(blocks.Count);
            foreach (var (packed, plain) in blocks)
            {
                numbers.Write7BitEncodedInt(packed);
                numbers.Write7BitEncodedInt(plain);
            }

            byte[] index = Padded(sizes.ToArray());
            byte[] footer = [0, 0, 0, 0, .. Flags];
            BinaryPrimitives.WriteInt32LittleEndian(footer, index.Length / 4);
            output.Write([.. index, .. Crc(index), .. Crc(footer), .. footer, .. "YZ"u8]);
            base.Dispose(disposing);
        }

        private static byte[] Crc(ReadOnlySpan<byte> bytes) => Crc32.Hash(bytes);

        private static byte[] Padded(byte[] bytes) => [.. bytes, .. new byte[-bytes.Length & 3]];

        private static byte[] Size(int bytes) => [(byte)((bytes - 1) >> 8), (byte)(bytes - 1)];

        private void WriteBlock(ReadOnlySpan<byte> plain)
        {
            int length = plain.Length;
            using var packed = new MemoryStream();
            byte properties;
            using (var lzma = LzmaStream.Create(new LzmaEncoderProperties(false, Chunk), false, packed))
            {
                properties = lzma.Properties[0];
                lzma.Write(plain);
            }

            byte[] lzmaBytes = packed.ToArray();
            byte[] chunk =
                lzmaBytes.Length < length
                    ? [0xE0, .. Size(length), .. Size(lzmaBytes.Length), properties, .. lzmaBytes]
                    : [1, .. Size(length), .. plain];
            byte[] block = [.. BlockHeader, .. Crc(BlockHeader), .. chunk, 0];
            output.Write([.. Padded(block), .. Crc(plain)]);
            blocks.Add((block.Length + 4, length));
        }
    }
}
