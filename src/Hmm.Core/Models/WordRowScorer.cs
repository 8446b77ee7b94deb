namespace Hmm.Models;

/// <summary>Gives every tag a score that depends on the word alone, and is worked out once for each spelling.</summary>
internal sealed class WordRowScorer(WordCache<double>.Describe scoresOf) : DenseScorer
{
    private readonly WordCache<double> cache = new(scoresOf);

    protected override void Fill(in Minibatch batch, DenseLattice lattice)
    {
        var words = cache.Find(batch.Whole);
        for (int i = 0; i < words.Length; i++)
        {
            cache.Items.AsSpan(words[i].Start, words[i].Length).CopyTo(lattice[i]);
        }
    }
}
