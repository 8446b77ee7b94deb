namespace Hmm.Primitives;

/// <summary>Opens a user's file, and says in their terms why it cannot be opened.</summary>
internal static class InputFile
{
    public static FileStream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause =
                Directory.Exists(path) ? "this is a folder. Name a file"
                : error is FileNotFoundException || !File.Exists(path) ? "there is no such file. Check the path"
                : "this file cannot be read. Check its permissions";
            throw new HmmException($"{path}: {cause}.", error);
        }
    }

    /// <summary>The size of the file that a path or a link leads to, found without opening it.</summary>
    /// <returns>Null for a pipe, a device or an empty file, which look alike, and where there is no file.</returns>
    public static long? Length(string path) =>
        new FileInfo(path) is { Exists: true } named
        && (named.Attributes.HasFlag(FileAttributes.ReparsePoint) ? named.ResolveLinkTarget(true) : named)
            is FileInfo { Exists: true, Length: > 0 } file
            ? file.Length
            : null;

    public static ReadOnlyMemory<byte> ReadAll(string path)
    {
        using var stream = Open(path);
        if (stream.CanSeek && stream.Length > Array.MaxLength)
        {
            throw new HmmException($"{path}: at over 2 GB, this file is too large to load. Check the path.");
        }

        if (!stream.CanSeek || stream.Length == 0)
        {
            return ReadAll(stream);
        }

        var bytes = HugePages.Allocate((int)stream.Length);
        return bytes[..stream.ReadAtLeast(bytes.Span, bytes.Length, throwOnEndOfStream: false)];
    }

    public static ReadOnlyMemory<byte> ReadAll(Stream stream)
    {
        using var content = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        stream.CopyTo(content);
        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }
}
