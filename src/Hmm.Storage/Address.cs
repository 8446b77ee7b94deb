using System.Text.RegularExpressions;

namespace Hmm.Storage;

/// <summary>Where a file or a folder lies: in a bucket, or on a file system. A folder's path ends in a slash.</summary>
/// <param name="Bucket">The bucket; null on a file system.</param>
/// <param name="Path">The object's key, or the file's full path. It has no escapes, and no dots for a folder.</param>
internal sealed partial record Address(string? Bucket, string Path)
{
    /// <summary>The empty file that says that a folder's outputs are all there.</summary>
    public const string Success = "_SUCCESS";

    public bool IsFolder => Path.Length == 0 || Path[^1] == '/';

    public string Name => Path[(Path.LastIndexOf('/') + 1)..];

    /// <summary>The folder that it is in, or itself if it is one.</summary>
    public Address Folder => this with { Path = Path[..^Name.Length] };

    public Address AsFolder => IsFolder ? this : this with { Path = Path + "/" };

    /// <remarks>A key is taken as it is written, as the AWS tools do. A file's URL has percent-escapes.</remarks>
    public static Address Parse(string? text)
    {
        var parts = Shape().Match(text ?? "").Groups;
        string path = parts["key"].Success ? parts["key"].Value : Uri.UnescapeDataString(parts["path"].Value);
        OptionException.ThrowIf(
            !parts[0].Success || path.Contains('\0', StringComparison.Ordinal),
            // One with a user in it may hold a secret, so it is not repeated.
            $"{(text?.Contains('@', StringComparison.Ordinal) == false ? Quoting.Quote(text) : "That")} is no address. "
                + "Write s3://BUCKET/KEY or file:///PATH; `allow` takes the same."
        );
        return parts["bucket"].Success
            ? new Address(parts["bucket"].Value, "").Join(path)
            : new Address(null, System.IO.Path.GetFullPath(path));
    }

    /// <summary>What lies at a relative path in this folder.</summary>
    public Address Join(string relative)
    {
        var joined = this with { Path = AsFolder.Path + relative };

        // Some servers would follow such a key out of its prefix, and some would unescape it first.
        return DotFolder().IsMatch(Bucket is null ? relative : Uri.UnescapeDataString(relative))
            ? throw new HmmException(
                $"{Quoting.Printable(joined.ToString())}: . and .. cannot be folders here, since they could lead "
                    + "outside `allow`. Name the file without them."
            )
            : joined;
    }

    /// <summary>Whether it is the other, or lies in it. A prefix that merely starts alike holds nothing.</summary>
    public bool IsUnder(Address other) =>
        Bucket == other.Bucket && AsFolder.Path.StartsWith(other.AsFolder.Path, StringComparison.Ordinal);

    /// <summary>What <see cref="Parse"/> reads back as this.</summary>
    public override string ToString() =>
        Bucket is null ? $"file://{Path.Replace("%", "%25", StringComparison.Ordinal)}" : $"s3://{Bucket}/{Path}";

    /// <remarks>A bucket's name has no colon, so it cannot be an ARN, which would choose the endpoint.</remarks>
    [GeneratedRegex(
        @"\A(s3://(?<bucket>[A-Za-z0-9][A-Za-z0-9._-]{0,254})(/|\z)(?<key>.*)|file://(localhost)?(?<path>/.*))\z",
        RegexOptions.Singleline
    )]
    private static partial Regex Shape();

    [GeneratedRegex(@"(\A|[/\\])\.\.?([/\\]|\z)")]
    private static partial Regex DotFolder();
}
