namespace Hmm.Primitives;

/// <summary>Room on disk for what is too large to hold, which goes when it is closed or the process ends.</summary>
internal static class TemporaryFile
{
    public static FileStream Open()
    {
        string path = Path.GetTempFileName();
        bool windows = OperatingSystem.IsWindows();
        var options = windows ? FileOptions.DeleteOnClose : FileOptions.None;
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, 4096, options);
        if (!windows)
        {
            // Without a name, the file goes when the process does, however that ends.
            File.Delete(path);
        }

        return file;
    }
}
