using Hmm.Persistence.Schema;
using Hmm.Primitives;

namespace Hmm.Persistence.InPlace;

/// <summary>A file that was uploaded as it is, and lies in the table of blocks in pieces of one size.</summary>
/// <remarks>It lets a job give each uploaded file an output in place, packed and named as the file is.</remarks>
internal sealed class UploadedFile(Database database, FileRow file) : SeekableStream
{
    /// <summary>Its address is this, its corpus's row, a slash, and the number of its first piece.</summary>
    public const string Scheme = "upload:";

    public const int PieceBytes = 1 << 20;

    private readonly long[] place = Array.ConvertAll(file.Address[Scheme.Length..].Split('/'), long.Parse);
    private (long Number, byte[] Bytes) held = (-1, []);

    public override long Length => file.Size;

    public override int Read(Span<byte> buffer)
    {
        if (Position >= Length)
        {
            return 0;
        }

        var (corpus, number) = (place[0], place[1] + (Position / PieceBytes));
        if (number != held.Number)
        {
            using var db = database.Open();
            var piece = db.Blocks.Where(row => row.CorpusId == corpus && row.Number == number).Select(row => row.Text);
            held = (number, Compression.Expand(piece.SingleOrDefault() ?? throw Gone()));
        }

        var rest = held.Bytes.AsSpan((int)(Position % PieceBytes));
        int count = Math.Min(rest.Length, buffer.Length);
        rest[..count].CopyTo(buffer);
        Position += count;
        return count;

        static NotFoundException Gone() => new("The job's corpus has been deleted. Upload it and start the job again.");
    }
}
