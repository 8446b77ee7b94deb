using System.Numerics.Tensors;

namespace Hmm.Models.Embedded;

/// <summary>Scores words in each state, by a matrix product. It is one thread's scratch memory.</summary>
internal sealed class EmissionScores
{
    /// <summary>The most words that are scored together.</summary>
    public const int Run = 64;

    private readonly WordEvidence evidence;
    private readonly Matrix coefficients; // [term, state]
    private readonly Matrix spellings; // the logs of their probabilities
    private readonly Matrix terms;
    private readonly Matrix one;

    public EmissionScores(EmbeddedEmissions emissions)
    {
        (evidence, spellings) = (emissions.Evidence, emissions.Spellings.Clone());
        int dimensions = evidence.Dimensions;
        (terms, one) = (new Matrix(Run, dimensions + 2), new Matrix(4, emissions.States));
        coefficients = new Matrix(dimensions + 2, emissions.States);
        for (int state = 0; state < emissions.States; state++)
        {
            // -|x - mean|² / 2σ² = (x · mean - ½ x · x - ½ mean · mean) / σ².
            var mean = emissions.Means[state];
            for (int dimension = 0; dimension < dimensions; dimension++)
            {
                coefficients[dimension, state] = mean[dimension] / emissions.Variance;
            }

            double factor = coefficients[dimensions, state] = -0.5 / emissions.Variance;
            coefficients[dimensions + 1, state] = factor * TensorPrimitives.SumOfSquares<double>(mean);
        }

        for (int row = 0; row < spellings.Rows; row++)
        {
            Distribution.ToLogs([.. spellings[row]]).CopyTo(spellings[row]);
        }
    }

    /// <returns>One word's scores, until the next call.</returns>
    public Span<double> Of(Observation word)
    {
        Fill([word], one, 0);
        return one[0];
    }

    /// <summary>Scores up to a run of words, into rows from <paramref name="first"/> on.</summary>
    public void Fill(ReadOnlySpan<Observation> words, Matrix scores, int first)
    {
        for (int i = 0; i < words.Length; i++)
        {
            evidence.Terms(words[i], terms[i]);
        }

        Products.Set(terms, words.Length, coefficients, scores, first);
        for (int i = 0; i < words.Length; i++)
        {
            Rows.Add(spellings.Padded(words[i].Shape), scores.Padded(first + i));
            Rows.Add(spellings.Padded(words[i].Ending), scores.Padded(first + i));
        }
    }
}
