namespace Hmm.Coordinator;

/// <summary>How much a coordinator takes on. It is read from the configuration's section <c>Hmm:Limits</c>.</summary>
internal sealed record Limits
{
    /// <summary>The size of a JSON body.</summary>
    public long RequestBytes { get; init; } = 16 << 20;

    /// <summary>The size of the tagging route's answer, which is held until it is whole.</summary>
    public int AnswerBytes { get; init; } = 64 << 20;

    /// <summary>The size of an uploaded corpus, as it is sent.</summary>
    public long UploadBytes { get; init; } = 100_000_000_000;

    /// <summary>Its size once it is unpacked.</summary>
    public long UnpackedBytes { get; init; } = 100_000_000_000;

    /// <summary>The size of a pushed model.</summary>
    public int ModelBytes { get; init; } = 512 << 20;

    /// <summary>How deeply a JSON body may nest.</summary>
    public int Depth { get; init; } = 32;

    /// <summary>The entries in one page of a list.</summary>
    public int PageSize { get; init; } = 1000;

    /// <summary>The shards of one job.</summary>
    public int Shards { get; init; } = 100_000;

    /// <summary>The jobs that are queued or running, in the whole cluster.</summary>
    public int Jobs { get; init; } = 1000;

    /// <summary>The corpora and models that are being uploaded at once.</summary>
    public int Uploads { get; init; } = 16;

    /// <summary>The tagging requests that are being answered at once.</summary>
    public int TagRequests { get; init; } = 64;

    /// <summary>Those that wait for their turn.</summary>
    public int WaitingTagRequests { get; init; } = 1024;
}
