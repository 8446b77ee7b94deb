namespace Hmm.Storage;

/// <summary>A file being written. It appears whole when it is committed, and otherwise not at all.</summary>
internal abstract class Draft : OutputStream
{
    public abstract void Commit();
}
