namespace Hmm.Storage;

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
                : File.Exists(path) ? "this file cannot be read. Check its permissions"
                : "there is no such file. Check the path";
            throw new HmmException($"{path}: {cause}.", error);
        }
    }

    public static ReadOnlyMemory<byte> ReadAll(string path)
    {
        using var stream = Open(path);
        if (stream.CanSeek && stream.Length > Array.MaxLength)
        {
            throw new HmmException($"{path}: at over 2 GB, this file is too large to load. Check the path.");
        }

        return ReadAll(stream);
    }

    public static ReadOnlyMemory<byte> ReadAll(Stream stream)
    {
        using var content = new MemoryStream(stream.CanSeek ? (int)stream.Length : 0);
        stream.CopyTo(content);
        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }
}
