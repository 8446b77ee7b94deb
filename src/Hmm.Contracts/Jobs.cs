namespace Hmm.Contracts;

/// <summary>What a job does.</summary>
public enum JobKind
{
    /// <summary>Trains on tagged sentences.</summary>
    Train,

    /// <summary>Runs Baum-Welch.</summary>
    Em,

    /// <summary>Tags a corpus.</summary>
    Tag,

    /// <summary>Learns word vectors.</summary>
    Vectors,
}

/// <summary>Where a job stands. The last three are final, but for a retry.</summary>
public enum JobState
{
    /// <summary>No worker has taken any of it yet.</summary>
    Queued,

    /// <summary>It is under way.</summary>
    Running,

    /// <summary>Its model or output is stored.</summary>
    Succeeded,

    /// <summary>It ended with an error, and published nothing.</summary>
    Failed,

    /// <summary>It was stopped, and published nothing.</summary>
    Cancelled,
}

/// <summary>Starts a job that makes the next version of a model.</summary>
/// <typeparam name="TOptions">The library's options for that kind of training.</typeparam>
/// <param name="Model">The model's name.</param>
/// <param name="Corpus">The name or id of a stored corpus, or the address of one in place.</param>
public sealed record TrainingRequest<TOptions>(string Model, string Corpus)
{
    /// <summary>How to train.</summary>
    public TOptions? Options { get; init; }

    /// <summary>The tag's column, in place of the one that the corpus was stored with.</summary>
    public string? Column { get; init; }

    /// <summary>The model to start from, as <c>pos</c> or <c>pos@3</c>.</summary>
    public string? From { get; init; }

    /// <summary>For a MEMM or CRF, a model whose states are features.</summary>
    public string? StatesFrom { get; init; }

    /// <summary>A model of word vectors, for the new model to use and to keep.</summary>
    public string? Vectors { get; init; }

    /// <summary>For an LSTM, a model that is or has an encoder, for the new model to use and to keep.</summary>
    public string? Encoder { get; init; }

    /// <summary>A model that tags <see cref="Untagged"/>, or that has tagged <see cref="ModelLabelled"/>.</summary>
    public string? Teacher { get; init; }

    /// <summary>A corpus of raw text for the teacher to tag, stored or in place.</summary>
    public string? Untagged { get; init; }

    /// <summary>A corpus that a teacher has tagged already, in place of <see cref="Untagged"/>.</summary>
    public string? ModelLabelled { get; init; }

    /// <summary>The name or id of a stored corpus of held-out sentences.</summary>
    public string? Dev { get; init; }

    /// <summary>Whether the new version is served at once. If not, it waits to be promoted.</summary>
    public bool Publish { get; init; } = true;

    /// <summary>
    /// The score on <see cref="Dev"/> below which the job fails, and its version waits to be promoted.
    /// </summary>
    public double? MinAccuracy { get; init; }
}

/// <summary>Starts a job that tags a stored corpus.</summary>
/// <typeparam name="TOptions">The library's options for tagging.</typeparam>
/// <param name="Model">The model, as <c>pos</c> or <c>pos@3</c>. The job keeps to the version that it finds.</param>
/// <param name="Corpus">The name or id of a stored corpus, or the address of one in place.</param>
public sealed record TaggingRequest<TOptions>(string Model, string Corpus)
{
    /// <summary>How to tag.</summary>
    public TOptions? Options { get; init; }

    /// <summary>The tag's column, in place of the one that the corpus was stored with.</summary>
    public string? Column { get; init; }

    /// <summary>The format to write: by default the one that was read.</summary>
    public string? To { get; init; }

    /// <summary>The tokens in a shard.</summary>
    public int? ShardSize { get; init; }

    /// <summary>
    /// The address at which workers write the output: a file, or a folder, ending in a slash, with one for each input.
    /// </summary>
    public string? Output { get; init; }

    /// <summary>Whether files that are there already may be replaced. An input never is.</summary>
    public bool? Overwrite { get; init; }
}

/// <summary>A job and how far it has come.</summary>
/// <param name="Id">Its number.</param>
/// <param name="Kind">What it does.</param>
/// <param name="State">Where it stands.</param>
/// <param name="Model">The name of the model that it makes or uses.</param>
public sealed record JobInfo(long Id, JobKind Kind, JobState State, string Model)
{
    /// <summary>The version that it made, or that it tags with.</summary>
    public int? Version { get; init; }

    /// <summary>The pass over the corpus that it is in, from 1.</summary>
    public int Round { get; init; }

    /// <summary>How many shards a pass has.</summary>
    public int Shards { get; init; }

    /// <summary>How many of them are done in this pass.</summary>
    public int ShardsDone { get; init; }

    /// <summary>The size of its corpus. For one in place, that of as much as has been read.</summary>
    public long Tokens { get; init; }

    /// <summary>The size of its corpus in bytes, if that is known.</summary>
    public long? Bytes { get; init; }

    /// <summary>How many of them are done in this pass.</summary>
    public long? BytesDone { get; init; }

    /// <summary>Its speed in this pass, once a shard is done.</summary>
    public double? TokensPerSecond { get; init; }

    /// <summary>How long the rest of this pass will take at that speed.</summary>
    public double? SecondsLeft { get; init; }

    /// <summary>The address at which it writes its output, if it has one.</summary>
    public string? Output { get; init; }

    /// <summary>Why it failed.</summary>
    public string? Error { get; init; }

    /// <summary>When it was accepted.</summary>
    public DateTime CreatedAt { get; init; }

    /// <summary>When it ended.</summary>
    public DateTime? FinishedAt { get; init; }

    /// <summary>What each finished pass came to. Lists of jobs leave it out.</summary>
    public IReadOnlyList<RoundInfo>? Rounds { get; init; }

    /// <summary>Which worker did how much. Lists of jobs leave it out.</summary>
    public IReadOnlyList<WorkerShare>? Workers { get; init; }

    /// <summary>The tasks that workers have now. Lists of jobs leave it out.</summary>
    public IReadOnlyList<TaskInfo>? Running { get; init; }

    /// <summary>Why no worker has any, if the job has not ended. Lists of jobs leave it out.</summary>
    public string? Waiting { get; init; }

    /// <summary>Warnings, and what workers found in a corpus in place. Lists of jobs leave it out.</summary>
    public IReadOnlyList<string>? Notes { get; init; }
}

/// <summary>A task that a worker has.</summary>
/// <param name="Task">What it is, in words.</param>
/// <param name="Worker">The worker's name.</param>
/// <param name="Attempt">Which attempt at it this is, from 1.</param>
public sealed record TaskInfo(string Task, string Worker, int Attempt);

/// <summary>What one pass over the corpus came to.</summary>
/// <param name="Round">The pass, from 1.</param>
/// <param name="Stage">What it was for.</param>
/// <param name="Iteration">How many updates the parameters that it scored have had.</param>
/// <param name="LogLikelihood">The natural log of the corpus's probability under them.</param>
/// <param name="Objective">That with the prior or the penalty.</param>
/// <param name="DevScore">Their score on the held-out sentences.</param>
/// <param name="Note">What else there is to tell.</param>
public sealed record RoundInfo(
    int Round,
    string Stage,
    int? Iteration,
    double? LogLikelihood,
    double? Objective,
    double? DevScore,
    string? Note
);

/// <summary>What one worker did of a job.</summary>
/// <param name="Worker">The worker's name.</param>
/// <param name="Shards">How many shards it mapped.</param>
/// <param name="Reductions">How many sums and updates it made.</param>
/// <param name="Seconds">How long all of those took.</param>
public sealed record WorkerShare(string Worker, int Shards, int Reductions, double Seconds);
