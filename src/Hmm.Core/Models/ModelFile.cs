using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Hmm.Corpora;
using Hmm.Models.Counted;
using Hmm.Models.Linear;
using Hmm.Models.Tabular;
using Hmm.Storage;

namespace Hmm.Models;

/// <summary>
/// A model as bytes: magic, format version, length, body, and a checksum of all that comes before it.
/// </summary>
/// <remarks>
/// It holds no time, host or path, so equal models are equal files. Every later version keeps this frame.
/// </remarks>
internal static class ModelFile
{
    public const uint Version = 1;

    private const int HeaderBytes = 8 + sizeof(uint) + sizeof(long);
    private const int ChecksumBytes = sizeof(ulong);

    private enum Family : byte
    {
        Baseline,
        Counted,
        Tabular,
        Linear,
    }

    /// <summary>As PNG's does, it shows a transfer that changed line ends or dropped the eighth bit.</summary>
    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'H', (byte)'M', (byte)'M', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>Whether a file that starts like this is meant to be a model in the binary format.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> head) => head.StartsWith(Magic[..4]);

    public static byte[] ToBytes(Model model)
    {
        var packer = new Packer();
        packer.Values(Magic);
        packer.Value(Version);
        packer.Value(0L);
        Pack(packer, model);
        packer.Value(0UL);
        byte[] bytes = packer.ToArray();
        BinaryPrimitives.WriteInt64LittleEndian(bytes.AsSpan(HeaderBytes - sizeof(long)), bytes.Length);
        BinaryPrimitives.WriteUInt64LittleEndian(
            bytes.AsSpan(^ChecksumBytes),
            XxHash64.HashToUInt64(bytes.AsSpan(..^ChecksumBytes))
        );
        return bytes;
    }

    /// <summary>Reads a model file, or an HMM written as JSON.</summary>
    /// <param name="bytes">The file, which the model may go on using.</param>
    /// <param name="name">What to call it in messages.</param>
    public static Model Read(ReadOnlyMemory<byte> bytes, string name)
    {
        if (!IsBinary(bytes.Span) && AsJson(bytes) is { } json)
        {
            return HmmJson.Read(json, name);
        }

        if (Fault(bytes.Span) is { } fault)
        {
            throw new HmmException($"{name}: {fault}");
        }

        try
        {
            var unpacker = new Unpacker(bytes[HeaderBytes..^ChecksumBytes]);
            var model = Unpack(unpacker);
            Unpacker.Require(unpacker.Remaining == 0, "length");
            return model;
        }
        catch (InvalidDataException error)
        {
            throw new HmmException($"{name}: this model is damaged: {error.Message}. Train it again.", error);
        }
    }

    /// <summary>Writes the body alone, for a model that is part of something else.</summary>
    public static void Pack(Packer packer, Model model)
    {
        packer.Value(
            model switch
            {
                BaselineModel => Family.Baseline,
                CountedModel => Family.Counted,
                TabularModel => Family.Tabular,
                _ => Family.Linear,
            }
        );
        model.Tags.Pack(packer);
        model.Schema.Pack(packer);
        model.Pack(packer);
    }

    public static Model Unpack(Unpacker unpacker) => Unpack(unpacker, unpacker.Value<Family>());

    /// <summary>Reads a model that is part of another, and so must not have parts itself.</summary>
    public static Model UnpackHmm(Unpacker unpacker) =>
        unpacker.Value<Family>() is (Family.Counted or Family.Tabular) and var family
            ? Unpack(unpacker, family)
            : throw new InvalidDataException("a model within it is no HMM");

    private static Model Unpack(Unpacker unpacker, Family family)
    {
        var tags = TagSet.Unpack(unpacker);
        var schema = InputSchema.Unpack(unpacker);
        return family switch
        {
            Family.Baseline => BaselineModel.From(unpacker.Bytes()),
            Family.Counted => CountedModel.Unpack(unpacker, tags, schema),
            Family.Tabular => TabularModel.Unpack(unpacker, tags, schema),
            Family.Linear => LinearModel.Unpack(unpacker, tags),
            _ => throw new InvalidDataException("its kind is unknown"),
        };
    }

    /// <returns>
    /// The file as UTF-8 if it starts like a JSON object, in whatever encoding a Windows editor saved it.
    /// </returns>
    private static ReadOnlyMemory<byte>? AsJson(ReadOnlyMemory<byte> bytes)
    {
        ReadOnlyMemory<byte> text = bytes.Span switch
        {
            [0xEF, 0xBB, 0xBF, ..] => bytes[3..],
            [0xFF, 0xFE, ..] => Encoding.UTF8.GetBytes(Encoding.Unicode.GetString(bytes.Span[2..])),
            [0xFE, 0xFF, ..] => Encoding.UTF8.GetBytes(Encoding.BigEndianUnicode.GetString(bytes.Span[2..])),
            _ => bytes,
        };
        return text.Span.TrimStart(" \t\r\n"u8) is [(byte)'{' or (byte)'/', ..] ? text : (ReadOnlyMemory<byte>?)null;
    }

    private static string? Fault(ReadOnlySpan<byte> bytes)
    {
        const string Again = "Copy it or train it again.";
        int matching = bytes.CommonPrefixLength(Magic);
        if (
            bytes.IsEmpty
            || (matching < 4 && matching < bytes.Length && !bytes[Math.Min(4, bytes.Length)..].StartsWith(Magic[4..]))
        )
        {
            return "this is not a model. Name a file that `hmm train` or `hmm em` wrote, or an HMM in JSON.";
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
