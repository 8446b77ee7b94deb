namespace Hmm.Storage;

/// <summary>A file as it was when it was listed.</summary>
/// <param name="Address">Where it lies.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="Version">What changes when it does: its ETag, or the time it was last written.</param>
internal sealed record StoredFile(Address Address, long Size, string Version)
{
    public string Name => Quoting.Printable(Address.ToString());

    /// <summary>Whether it is listed but cannot be opened: a link to nothing, or a name that is not UTF-8.</summary>
    public bool IsMissing => Version.Length == 0;

    public void RequireUnchanged()
    {
        if (FileSystem.Of(Address).Find(Address) is var now && now != this)
        {
            throw Changed(gone: now is null);
        }
    }

    public HmmException Changed(bool gone) =>
        new(
            $"{Name}: this file has {(gone ? "vanished" : "changed")} since it was listed. "
                + "Let it be until the work ends, and try again."
        );
}

/// <summary>A file that was begun, and neither committed nor given up.</summary>
/// <param name="Address">What was being written: the draft on a file system, and the final key in S3.</param>
/// <param name="Remove">Gives it up.</param>
internal sealed record Unfinished(Address Address, Action Remove);

/// <summary>Storage that could not be reached, however often it was tried.</summary>
internal sealed class UnreachableStorageException(string message) : IOException(message);

/// <summary>Where files lie.</summary>
/// <remarks>
/// A fault that another attempt may not meet is an <see cref="IOException"/>, and any other an
/// <see cref="HmmException"/>. Both name the file.
/// </remarks>
internal abstract class FileSystem
{
    public static FileSystem Of(Address address) =>
        address.Bucket is null ? LocalFileSystem.Instance : S3FileSystem.Instance;

    /// <summary>The address by which two names of one file can be told to be the same.</summary>
    public abstract Address Resolve(Address address);

    /// <returns>Null if there is no such file.</returns>
    public abstract StoredFile? Find(Address address);

    /// <summary>Every file under a folder, in no order; none if there is no such folder.</summary>
    /// <param name="folder">The folder.</param>
    /// <param name="start">What their paths within it start with.</param>
    /// <param name="enters">Asked before a link or a folder on a file system is followed.</param>
    public abstract IEnumerable<StoredFile> List(Address folder, string start, Func<Address, bool>? enters);

    /// <summary>A seekable stream of that version of the file.</summary>
    public abstract Stream Open(StoredFile file);

    /// <summary>Begins a file, with any folders that it needs.</summary>
    /// <param name="address">Where it is to appear.</param>
    /// <param name="owner">Goes into the name of a draft, so that what a dead process left can be found.</param>
    public abstract Draft Create(Address address, string owner);

    public abstract IEnumerable<Unfinished> ListUnfinished(Address folder);

    /// <summary>Deletes a file, if it is there.</summary>
    public abstract void Delete(Address address);

    /// <summary>Makes a folder or a bucket that is missing.</summary>
    public abstract void Prepare(Address folder);
}
