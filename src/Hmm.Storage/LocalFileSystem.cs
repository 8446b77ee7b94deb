namespace Hmm.Storage;

/// <summary>A file system that this machine sees, its own or a shared one.</summary>
internal sealed class LocalFileSystem : FileSystem
{
    public const string DraftPrefix = ".hmm-";

    /// <summary>EEXIST, where a folder was to be made.</summary>
    private const int FileInTheWay = 17;

    public static LocalFileSystem Instance { get; } = new();

    public override Address Resolve(Address address) => address with { Path = Links.Resolve(address.Path) };

    public override StoredFile? Find(Address address) =>
        !address.IsFolder && new FileInfo(Resolve(address).Path) is { Exists: true } file
            ? new StoredFile(address, file.Length, $"{file.LastWriteTimeUtc.Ticks}")
            : null;

    public override IEnumerable<StoredFile> List(Address folder, string start, Func<Address, bool>? enters) =>
        Walk(folder, start, enters, []);

    public override Stream Open(StoredFile file)
    {
        file.RequireUnchanged();
        try
        {
            // A pipe or a device has no length either, and opening one could wait for ever.
            return file.Size == 0
                ? new MemoryStream([], writable: false)
                : new FileStream(file.Address.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (UnauthorizedAccessException error)
        {
            throw new HmmException($"{file.Name}: this file cannot be read. Check its permissions.", error);
        }
    }

    public override Draft Create(Address address, string owner)
    {
        Prepare(address.Folder);
        string draft = $"{address.Folder.Path}{DraftPrefix}{owner}-{Path.GetRandomFileName()}.part";
        return Writing(address, () => new LocalDraft(draft, address.Path));
    }

    public override IEnumerable<Unfinished> ListUnfinished(Address folder) =>
        from file in List(folder, "", entry => new FileInfo(entry.Path.TrimEnd('/')).LinkTarget is null)
        where file.Address.Name.StartsWith(DraftPrefix, StringComparison.Ordinal)
        select new Unfinished(file.Address, () => Delete(file.Address));

    public override void Delete(Address address)
    {
        if (File.Exists(address.Path))
        {
            File.Delete(address.Path);
        }
    }

    public override void Prepare(Address folder) => Writing(folder, () => Directory.CreateDirectory(folder.Path));

    private static T Writing<T>(Address address, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception error)
            when (error is UnauthorizedAccessException or DirectoryNotFoundException or { HResult: FileInTheWay })
        {
            throw new HmmException($"{Quoting.Printable($"{address}")}: this cannot be written. Choose another place.");
        }
    }

    private static FileSystemInfo[] Entries(Address folder)
    {
        try
        {
            return new DirectoryInfo(folder.Path).GetFileSystemInfos();
        }
        catch (DirectoryNotFoundException)
        {
            return [];
        }
        catch (UnauthorizedAccessException)
        {
            throw new HmmException($"{Quoting.Printable($"{folder}")}: this cannot be listed. Check its permissions.");
        }
    }

    /// <param name="folder">The folder.</param>
    /// <param name="start">What the names in it start with.</param>
    /// <param name="enters">Whether to follow a link or a folder.</param>
    /// <param name="above">The folders that it lies in, to which a link must not lead back.</param>
    private IEnumerable<StoredFile> Walk(Address folder, string start, Func<Address, bool>? enters, string[] above)
    {
        string real = Resolve(folder).AsFolder.Path;
        foreach (var entry in above.Contains(real) ? [] : Entries(folder))
        {
            var address = folder with { Path = folder.Path + entry.Name };
            bool asks = entry is not FileInfo { LinkTarget: null };
            if (!entry.Name.StartsWith(start, StringComparison.Ordinal) || (asks && enters?.Invoke(address) == false))
            {
                continue;
            }

            var found =
                entry is DirectoryInfo && Directory.Exists(address.Path)
                    ? Walk(address.AsFolder, "", enters, [.. above, real])
                    : [Find(address) ?? new StoredFile(address, 0, Version: "")];
            foreach (var file in found)
            {
                yield return file;
            }
        }
    }
}
