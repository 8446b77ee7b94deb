namespace Hmm.Formats.Sources;

/// <summary>A packed file's bytes, with whatever its library makes of damage put in the user's terms.</summary>
/// <param name="kind">What the packing is called.</param>
/// <param name="unpack">Opens the content.</param>
internal sealed class UnpackedStream(string name, string kind, Func<Stream> unpack) : ForwardStream
{
    private Stream? content;

    public UnpackedStream(string name, Packing packing, Stream packed)
        : this(name, packing.Name, () => packing.Unpack(packed)) { }

    /// <summary>Libraries tell of damage by exceptions of many types. A failed disk or network is none.</summary>
    public static bool IsDamage(Exception error) =>
        error is EndOfStreamException or not (HmmException or IOException or OperationCanceledException);

    public static HmmException Damaged(string name, string kind, Exception error) =>
        new(
            error is OutOfMemoryException
                ? $"{name}: this {kind} file needs more memory to unpack than there is. Unpack it first."
                : $"{name}: this {kind} file is damaged or cut short. Copy or pack it again.",
            error
        );

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return (content ??= unpack()).Read(buffer);
        }
        catch (Exception error) when (IsDamage(error))
        {
            throw Damaged(name, kind, error);
        }
    }

    protected override void Dispose(bool disposing)
    {
        content?.Dispose();
        base.Dispose(disposing);
    }
}
