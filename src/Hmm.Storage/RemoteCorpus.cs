namespace Hmm.Storage;

/// <summary>Opens corpora by their addresses. The usual <c>AWS_*</c> settings say how to reach S3.</summary>
public static class RemoteCorpus
{
    /// <summary>Lists the files now, and reads them when they are used. One that has changed is an error.</summary>
    /// <param name="addresses">
    /// Each <c>s3://BUCKET/KEY</c> or <c>file:///PATH</c>: a file, a folder, or a glob with <c>*</c> and <c>**</c>.
    /// </param>
    /// <param name="options">How to read them.</param>
    public static Corpus Open(IEnumerable<string> addresses, CorpusOptions? options = null) =>
        new([.. addresses.SelectMany(address => Addresses.Open(address, say: null))], options);
}
