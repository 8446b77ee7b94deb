using Hmm.Models;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>The best model of one number of states, by which that number is compared with others.</summary>
/// <param name="Bic">-2 log L + parameters · log tokens, the Bayesian information criterion. Lower is better.</param>
internal sealed record SizedFit(Model Model, double Bic) : IPackable
{
    public static double BicOf(HiddenMarkovModel model, double logLikelihood, double tokens) =>
        (-2 * logLikelihood) + (model.FreeParameters * Math.Log(Math.Round(tokens)));

    public void Pack(Packer packer)
    {
        ModelFile.Pack(packer, Model);
        packer.Value(Bic);
    }
}
