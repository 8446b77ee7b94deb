using Hmm.Formats.Sources;
using Hmm.Primitives;

namespace Hmm.Cli.Output;

/// <summary>A stream being read, which tells of each stretch that has been, so that a bar can follow it.</summary>
internal sealed class CountedStream(Stream source, Action<int> read) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => source.CanSeek;

    public override bool CanWrite => false;

    public override long Length => source.Length;

    public override long Position
    {
        get => source.Position;
        set => source.Position = value;
    }

    /// <summary>The bytes in some files, or null if a pipe is among them.</summary>
    public static long? Size(IEnumerable<CorpusFile> files)
    {
        long? total = 0;
        foreach (var file in files)
        {
            total += InputFile.Length(file.Name);
        }

        return total;
    }

    /// <summary>The same corpus, with a bar that follows the reading of its files.</summary>
    public static Corpus Follow(Corpus corpus, string what, ProgressDisplay progress) =>
        new(Follow(corpus.Input.Files, what, progress), corpus.Input.Options);

    public static IEnumerable<CorpusFile> Follow(IEnumerable<CorpusFile> files, string what, ProgressDisplay progress)
    {
        long total = Size(files) ?? 0;
        long done = 0;
        return files.Select(file =>
            file with
            {
                Open = () => new CountedStream(file.Open(), bytes => progress.Show(what, done += bytes, total)),
            }
        );
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int bytes = source.Read(buffer);
        read(bytes);
        return bytes;
    }

    public override long Seek(long offset, SeekOrigin origin) => source.Seek(offset, origin);

    public override void Flush() => source.Flush();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        source.Dispose();
        base.Dispose(disposing);
    }
}
