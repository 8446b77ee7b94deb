using System.Buffers.Binary;
using System.IO.Hashing;

namespace Hmm.Models;

/// <summary>
/// A model as bytes: magic, format version, length, body, and a checksum of all that comes before it.
/// </summary>
/// <remarks>
/// It holds no time, host or path, so equal models are equal files. Every later version keeps this frame.
/// </remarks>
internal static class ModelFile
{
    /// <summary>The latest format. A model that needs nothing of it is written in format 1.</summary>
    public const uint Version = 2;

    private const int HeaderBytes = 8 + sizeof(uint) + sizeof(long);
    private const int ChecksumBytes = sizeof(ulong);

    /// <summary>As PNG's does, it shows a transfer that changed line ends or dropped the eighth bit.</summary>
    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'H', (byte)'M', (byte)'M', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Whether a file that starts like this is meant to be a model in the binary format.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> head) => head.StartsWith(Magic[..4]);

    public static byte[] ToBytes(Model model)
    {
        var packer = new Packer();
        packer.Values(Magic);
        packer.Value(model.IsExtended || model.ModelLabelled.Count > 0 ? Version : 1);
        packer.Value(0L);
        Pack(packer, model);
        foreach (var part in model.ModelLabelled)
        {
            part.Pack(packer);
        }

        packer.Value(0UL);
        byte[] bytes = packer.ToArray();
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(HeaderBytes - sizeof(long)), bytes.Length);
        ulong checksum = XxHash64.HashToUInt64(bytes.AsSpan(..^ChecksumBytes));
        BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^ChecksumBytes), checksum);
        return bytes;
    }

    /// <summary>Checks the frame of a model file, and has its body read.</summary>
    /// <param name="bytes">The file, which the model may go on using.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="unpack">Reads what <see cref="Pack"/> wrote.</param>
    public static Model Read(ReadOnlyMemory<byte> bytes, string name, Func<Unpacker, Model> unpack)
    {
        if (Fault(bytes.Span) is { } fault)
        {
            throw new HmmException($"{name}: {fault}");
        }

        try
        {
            var unpacker = new Unpacker(bytes[HeaderBytes..^ChecksumBytes]);
            var model = unpack(unpacker);
            return unpacker.Remaining == 0 ? model : model.Recording(ModelLabelling.UnpackAll(unpacker));
        }
        catch (InvalidDataException error)
        {
            throw new HmmException($"{name}: this model is damaged: {error.Message}. Train it again.", error);
        }
    }

    /// <summary>Whether a stream starts as a model file does. It reads those first bytes.</summary>
    public static bool IsBinary(Stream file)
    {
        Span<byte> head = stackalloc byte[8];
        return IsBinary(head[..file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]);
    }

    /// <summary>Writes the body alone, for a model that is part of something else.</summary>
    public static void Pack(Packer packer, Model model)
    {
        packer.Value(model.Family);
        model.Tags.Pack(packer);
        model.Schema.Pack(packer);
        model.Pack(packer);
    }

    private static string? Fault(ReadOnlySpan<byte> bytes)
    {
        const string Again = "Copy it or train it again.";
        int matching = bytes.CommonPrefixLength(Magic);
        bool endsAlike = bytes[Math.Min(4, bytes.Length)..].StartsWith(Magic[4..]);
        if (bytes.IsEmpty || (matching < 4 && matching < bytes.Length && !endsAlike))
        {
            return "this is not a model. Name a file that training wrote, or an HMM in JSON.";
        }

        if (bytes.Length < HeaderBytes + ChecksumBytes)
        {
            return $"this model is cut short, at {bytes.Length} bytes. {Again}";
        }

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(bytes[Magic.Length..]);
        long length = BinaryPrimitives.ReadInt64LittleEndian(bytes[(HeaderBytes - sizeof(long))..]);
        bool intact =
            XxHash64.HashToUInt64(bytes[..^ChecksumBytes])
            == BinaryPrimitives.ReadUInt64LittleEndian(bytes[^ChecksumBytes..]);
        return (version, intact) switch
        {
            ( > Version, _) when matching == Magic.Length =>
                $"this model has format version {version}, and this Hmm reads up to {Version}. Upgrade Hmm"
                    + (intact ? "." : "; if it is the latest, the file is damaged."),
            (_, false) when length > bytes.Length =>
                $"this model is cut short, at {bytes.Length} of {length} bytes. {Again}",
            (0, _) or (_, false) => $"this model is damaged: its checksum does not match. {Again}",
            _ => null,
        };
    }
}
