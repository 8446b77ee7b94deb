namespace Hmm.Primitives;

/// <summary>A file that appears whole or not at all: written beside its place, then renamed into it.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string target;
    private readonly string? draft;
    private readonly FileStream stream;

    public AtomicFile(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw new HmmException($"{path}: this is a folder. Name a file to write.");
        }

        try
        {
            target = File.Exists(path) ? File.ResolveLinkTarget(path, true)?.FullName ?? path : path;
            if (OpenInPlace(path) is { } device)
            {
                stream = device;
                return;
            }

            draft = Path.Join(Path.GetDirectoryName(target), $".hmm-{Path.GetRandomFileName()}.part");
            stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = error is DirectoryNotFoundException ? "its folder does not exist" : "it cannot be written";
            throw new HmmException($"{path}: {cause}. Choose another place.", error);
        }
    }

    public Stream Stream => stream;

    public static void Write(string path, ReadOnlySpan<byte> content)
    {
        using var file = new AtomicFile(path);
        file.Stream.Write(content);
        file.Commit();
    }

    public void Commit()
    {
        stream.Flush(flushToDisk: draft is not null);
        stream.Dispose();
        if (draft is not null)
        {
            if (!OperatingSystem.IsWindows() && File.Exists(target))
            {
                File.SetUnixFileMode(draft, File.GetUnixFileMode(target));
            }

            File.Move(draft, target, overwrite: true);
        }
    }

    /// <summary>Removes the draft, if it is still there. Safe while another thread writes.</summary>
    public void Discard()
    {
        if (draft is not null)
        {
            File.Delete(draft);
        }
    }

    public void Dispose()
    {
        stream.Dispose();
        Discard();
    }

    /// <summary>Opens a device or a pipe, which a rename would destroy. Null for an ordinary file.</summary>
    private static FileStream? OpenInPlace(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        var existing = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        if (!existing.CanSeek || Path.GetDirectoryName(Path.GetFullPath(path)) == "/dev")
        {
            return existing;
        }

        existing.Dispose();
        return null;
    }
}
