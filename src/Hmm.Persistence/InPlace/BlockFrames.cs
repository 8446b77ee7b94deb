using System.Buffers;
using System.Text;
using System.Text.Json;
using Hmm.Formats;
using Hmm.Primitives;

namespace Hmm.Persistence.InPlace;

/// <summary>Blocks as bytes, on their way from one worker to another: each with its text, or with its output.</summary>
internal sealed class BlockFrames(Stream stream)
{
    /// <summary>A frame's line, and the lengths of its three other parts.</summary>
    private const int FixedBytes = sizeof(long) + (3 * sizeof(int));

    private readonly Packer packer = new();
    private (Layout? Layout, string Json) last = (null, "");

    /// <returns>Each block with its bytes, which are valid until the next is asked for.</returns>
    public static IEnumerable<(TextBlock Block, ReadOnlyMemory<byte> Bytes)> Read(Stream frames)
    {
        var (size, buffer) = (new byte[sizeof(int)], new ArrayBufferWriter<byte>());
        (Layout? Layout, string Json) last = (null, "");
        while (frames.ReadAtLeast(size, size.Length, throwOnEndOfStream: false) > 0)
        {
            var frame = buffer.GetMemory(BitConverter.ToInt32(size))[..BitConverter.ToInt32(size)];
            frames.ReadExactly(frame.Span);
            var unpacker = new Unpacker(frame);
            var (source, line, json) = (unpacker.Text(), unpacker.Value<long>(), unpacker.Text());
            last = json == last.Json ? last : (JsonSerializer.Deserialize<Layout>(json, Wire.Options), json);
            var bytes = unpacker.Bytes();
            yield return (new TextBlock(source, line, last.Layout!, bytes), bytes);
        }
    }

    /// <summary>Writes a frame by one call, so that a value in parts is parted between frames.</summary>
    public void Write(TextBlock block, ReadOnlySpan<byte> bytes)
    {
        var layout = block.Layout;
        last = layout == last.Layout ? last : (layout, JsonSerializer.Serialize(layout, Wire.Options));
        packer.Clear();
        packer.Value(Encoding.UTF8.GetByteCount(block.Source + last.Json) + bytes.Length + FixedBytes);
        packer.Text(block.Source);
        packer.Value(block.FirstLine);
        packer.Text(last.Json);
        packer.Array(bytes);
        stream.Write(packer.Written);
    }
}
