namespace Hmm;

/// <summary>What one pass over the corpus came to.</summary>
/// <param name="Stage">What the pass was for, such as <c>count</c>, <c>vocabulary</c> or <c>round</c>.</param>
public sealed record RoundReport(string Stage)
{
    /// <summary>For a pass that scores parameters, how many updates they have had. 0 is the start.</summary>
    public int? Iteration { get; init; }

    /// <summary>The natural log of the corpus's probability under those parameters.</summary>
    public double? LogLikelihood { get; init; }

    /// <summary>What training raises: the log-likelihood with the prior or the penalty.</summary>
    public double? Objective { get; init; }

    /// <summary>The <see cref="Evaluation.Score"/> on the held-out sentences.</summary>
    public double? DevScore { get; init; }

    /// <summary>What else there is to tell, such as why training stopped.</summary>
    public string? Note { get; init; }
}

/// <summary>How far training has come.</summary>
/// <param name="ShardsDone">How many shards of the current pass are done.</param>
/// <param name="Shards">How many there are.</param>
/// <param name="Report">The result of the pass, once it has one.</param>
public sealed record TrainingProgress(int ShardsDone, int Shards, RoundReport? Report);
