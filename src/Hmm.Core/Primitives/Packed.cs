namespace Hmm.Primitives;

/// <summary>
/// A value that is passed on far more often than it is used, so it is packed and unpacked only on demand.
/// </summary>
internal sealed class Packed<T> : IPackable
    where T : IPackable
{
    private readonly Lazy<T> value;
    private readonly Lazy<ReadOnlyMemory<byte>> bytes;

    public Packed(T value) => (this.value, bytes) = (new(value), new(() => Packer.ToBytes(value)));

    public Packed(Unpacker unpacker, Func<Unpacker, T> unpack)
    {
        var packed = unpacker.Bytes();
        (value, bytes) = (new(() => unpack(new Unpacker(packed))), new(packed));
    }

    public T Value => value.Value;

    public void Pack(Packer packer) => packer.Array(bytes.Value.Span);
}
