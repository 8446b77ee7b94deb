using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Hmm.Storage;

/// <summary>A file being written beside its place, into which it is then renamed.</summary>
internal sealed class LocalDraft(string draft, string target) : Draft
{
    private readonly FileStream file = new(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 0);

    public override void Commit()
    {
        file.Flush(flushToDisk: true);
        file.Dispose();
        File.Move(draft, target, overwrite: true);
        if (OperatingSystem.IsLinux())
        {
            // The new name lasts through a power cut only once its folder has been flushed too.
            using var folder = new SafeFileHandle(OpenForReading(Path.GetDirectoryName(target)!), ownsHandle: true);
            RandomAccess.FlushToDisk(folder);
        }
    }

    public override void Write(ReadOnlySpan<byte> buffer) => file.Write(buffer);

    protected override void Dispose(bool disposing)
    {
        file.Dispose();
        LocalFileSystem.Instance.Delete(new Address(null, draft));
        base.Dispose(disposing);
    }

    /// <remarks>.NET will not open a folder.</remarks>
    private static int OpenForReading(string folder) =>
        Open(Encoding.UTF8.GetBytes(folder + '\0'), flags: 0) is >= 0 and int descriptor
            ? descriptor
            : throw new IOException($"{Quoting.Printable(folder)}: this folder cannot be opened.");

    [DllImport("libc", EntryPoint = "open")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Open(byte[] path, int flags);
}
