namespace Hmm;

/// <summary>The distribution from which an HMM's states draw their readings.</summary>
public enum EmissionKind
{
    /// <summary>The normal distribution, for measurements.</summary>
    Gaussian,

    /// <summary>The Poisson distribution, for counts.</summary>
    Poisson,
}

/// <summary>What a Gaussian knows of how its columns vary.</summary>
public enum CovarianceKind
{
    /// <summary>A variance for each column. Within a state the columns are independent.</summary>
    Diagonal,

    /// <summary>A covariance for each pair of columns too.</summary>
    Full,
}
