using System.Text.Json;

namespace Hmm.Contracts;

/// <summary>A named model.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Served">The version that its bare name stands for, if one has been published.</param>
/// <param name="Versions">Its versions, the latest first.</param>
public sealed record ModelInfo(string Name, int? Served, IReadOnlyList<VersionInfo> Versions);

/// <summary>One version of a model. It never changes.</summary>
/// <param name="Version">Its number, from 1.</param>
/// <param name="Kind">What kind of model it is.</param>
/// <param name="Tags">How many tags it has.</param>
/// <param name="Bytes">The size of its file.</param>
/// <param name="CreatedAt">When it was stored.</param>
public sealed record VersionInfo(int Version, string Kind, int Tags, long Bytes, DateTime CreatedAt)
{
    /// <summary>The job that made it, unless it was pushed.</summary>
    public long? Job { get; init; }

    /// <summary>The id of the corpus that it was trained on.</summary>
    public string? Corpus { get; init; }

    /// <summary>The options that it was trained with.</summary>
    public JsonElement? Options { get; init; }

    /// <summary>Its score on the held-out sentences, if it was given any.</summary>
    public double? DevScore { get; init; }

    /// <summary>How much of its training data was labelled by another model, and by which, if any was.</summary>
    public string? ModelLabelled { get; init; }

    /// <summary>The teacher of the job that made it, as <c>ner@3</c>.</summary>
    public string? Teacher { get; init; }
}
