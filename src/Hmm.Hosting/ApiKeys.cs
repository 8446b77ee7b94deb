using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Configuration;

namespace Hmm.Hosting;

/// <summary>What a key allows, and, as an endpoint's metadata, what that endpoint takes.</summary>
internal enum Access
{
    None,
    Tag,
    Full,
}

/// <summary>
/// The server's keys. Each setting may hold several, with commas between, so that one can replace another.
/// </summary>
internal sealed class ApiKeys(IConfiguration configuration)
{
    public const string FullKey = "HMM_API_KEY";
    public const string TagKey = "HMM_TAG_KEY";

    private readonly (byte[] Hash, Access Access)[] keys =
    [
        .. Read(configuration[TagKey], Access.Tag),
        .. Read(configuration[FullKey], Access.Full),
    ];

    public bool Any => keys.Length > 0;

    /// <remarks>
    /// Hashes are compared, every one and in constant time, so the time tells nothing, not even a length.
    /// </remarks>
    public Access AccessOf(string key)
    {
        byte[] hash = Hash(key);
        var access = Access.None;
        foreach (var known in keys)
        {
            access = CryptographicOperations.FixedTimeEquals(hash, known.Hash) ? known.Access : access;
        }

        return access;
    }

    private static IEnumerable<(byte[], Access)> Read(string? setting, Access access) =>
        from key in (setting ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        select key.All(c => c is > ' ' and <= '~')
            ? (Hash(key), access)
            : throw new OptionException("An API key is printable ASCII with no spaces.");

    private static byte[] Hash(string key) => SHA256.HashData(Encoding.UTF8.GetBytes(key));
}
