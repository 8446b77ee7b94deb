namespace Hmm.Storage;

/// <summary>An address that a host has not been allowed to touch.</summary>
internal sealed class NotAllowedException(string message) : HmmException(message);

/// <summary>Which addresses a host's jobs may read and write.</summary>
/// <param name="allowed">The prefixes; null for any address, as a local command has it.</param>
/// <param name="store">The cluster's own store, which no job may touch.</param>
internal sealed class AllowList(IReadOnlyList<Address>? allowed, Address? store)
{
    public static AllowList Everything { get; } = new(null, null);

    /// <returns>The file system that has the address.</returns>
    public FileSystem Check(Address address)
    {
        // Links are followed anew each time, since a user may be able to change them.
        var system = FileSystem.Of(address);
        bool isAllowed = allowed?.Any(prefix => Holds(prefix, address, resolve: address.Bucket is null)) ?? true;
        return isAllowed && !IsInStore(address)
            ? system
            : throw new NotAllowedException(
                $"{Quoting.Printable(address.ToString())}: "
                    + (
                        isAllowed
                            ? "this is in the cluster's `store`, which no job may touch, whatever `allow` says."
                            : "this is not under any prefix of `allow`. Give the coordinator and every worker one."
                    )
            );
    }

    public bool IsInStore(Address address) => store is not null && Holds(store, address, resolve: true);

    private static bool Holds(Address prefix, Address address, bool resolve) =>
        prefix.Bucket == address.Bucket
        && FileSystem.Of(address) is var system
        && (resolve ? system.Resolve(address).IsUnder(system.Resolve(prefix)) : address.IsUnder(prefix));
}
