using System.Numerics.Tensors;
using Hmm.Models.Embedded;

namespace Hmm.Training.Embedded;

/// <summary>What each state is expected to emit. Its size does not depend on the text's vocabulary.</summary>
/// <param name="terms">[term, state]: the sums of <see cref="WordEvidence.Terms"/>.</param>
/// <param name="spellings">[shape or ending, state]: expected counts.</param>
internal sealed class VectorSums(Matrix terms, Matrix spellings) : Statistics
{
    public Matrix Terms => terms;

    public Matrix Spellings => spellings;

    public static VectorSums Empty(WordEvidence evidence, int states) =>
        new(new Matrix(Matrix.Pad(evidence.Dimensions + 2), states), new Matrix(evidence.Spellings, states));

    public static VectorSums Unpack(Unpacker unpacker) => new(Matrix.Unpack(unpacker), Matrix.Unpack(unpacker));

    public override void Pack(Packer packer)
    {
        terms.Pack(packer);
        spellings.Pack(packer);
    }

    public override void Add(Statistics later)
    {
        TensorPrimitives.Add(terms.All, ((VectorSums)later).Terms.All, terms.All);
        TensorPrimitives.Add(spellings.All, ((VectorSums)later).Spellings.All, spellings.All);
    }

    /// <param name="posteriors">[word, state]: how many of each word's tokens each state is expected to have.</param>
    public void Add(WordEvidence evidence, ReadOnlySpan<Observation> words, Matrix posteriors)
    {
        var run = new Matrix(EmissionScores.Run, evidence.Dimensions + 2);
        for (int first = 0; first < words.Length; first += run.Rows)
        {
            int count = Math.Min(run.Rows, words.Length - first);
            for (int i = 0; i < count; i++)
            {
                var word = words[first + i];
                evidence.Terms(word, run[i]);
                Rows.Add(posteriors.Padded(first + i), spellings.Padded(word.Shape));
                Rows.Add(posteriors.Padded(first + i), spellings.Padded(word.Ending));
            }

            Products.AddTransposed(run, count, posteriors, first, terms);
        }

        run.Recycle();
    }
}
