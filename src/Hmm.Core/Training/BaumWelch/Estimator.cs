using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>One half of the M-step, with a prior that stays fixed, so that no round can lower the objective.</summary>
/// <typeparam name="T">An HMM's chain, or its emissions.</typeparam>
internal interface IEstimator<T> : IPackable
{
    /// <summary>The parameters that make the counts and the prior likeliest. It may use the counts up.</summary>
    T Maximise(T old, ExpectedCounts counts);

    /// <summary>The log of the prior's density at some parameters, up to a constant.</summary>
    double LogPrior(T parameters);

    /// <summary>The parameters as they are to be kept, with the counts that people will want to read.</summary>
    T Finish(T parameters, ExpectedCounts counts) => parameters;

    /// <summary>A large table of theirs whose memory can serve again once they are replaced.</summary>
    Matrix? Table(T parameters) => null;
}

/// <summary>The M-step, in which transitions and emissions are estimated apart.</summary>
internal sealed record Estimator(IEstimator<MarkovChain> Chain, IEstimator<Emissions> Emissions) : IPackable
{
    public HiddenMarkovModel Maximise(HiddenMarkovModel model, ExpectedCounts counts) =>
        model.With(Chain.Maximise(model.Chain, counts), Emissions.Maximise(model.Emissions, counts));

    public double LogPrior(HiddenMarkovModel model) =>
        Chain.LogPrior(model.Chain) + Emissions.LogPrior(model.Emissions);

    public HiddenMarkovModel Finish(HiddenMarkovModel model, ExpectedCounts counts) =>
        model.With(Chain.Finish(model.Chain, counts), Emissions.Finish(model.Emissions, counts));

    public void Pack(Packer packer)
    {
        Chain.Pack(packer);
        Emissions.Pack(packer);
    }
}
