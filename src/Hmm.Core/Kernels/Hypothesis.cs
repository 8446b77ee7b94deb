using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>A tag that a token may take.</summary>
/// <param name="Context">Where its row starts in the lattice's context scores.</param>
/// <param name="Score">Its log score.</param>
internal readonly record struct Candidate(int Tag, int Context, double Score);

/// <summary>A partial path: its score, its last tag and the hypothesis that it continues.</summary>
/// <remarks>It is written as a score and one long, so the order of its fields matters.</remarks>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Extension(double Score, ushort Tag, ushort Sentence, int Back);

/// <summary>The best path so far that ends in two tags.</summary>
/// <param name="Previous">The tag before its last.</param>
/// <param name="Group">The same for those of a step that differ only in what the next step forgets.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Hypothesis(Extension Path, int Previous, int Group)
{
    // Where its fields lie when it is read as ints. The first is its path's too.
    public const int TagAndSentenceAt = 2;
    public const int PreviousAt = 4;
    public const int GroupAt = 5;
}

/// <summary>A sentence at the present step of Viterbi.</summary>
internal struct Beam
{
    public double Best;
    public Slice Next; // its candidates
    public int FirstExtension; // less the number of its first group
    public int Stride; // how many groups are extended
    public int GroupsEnd; // groups are numbered through all the sentences
    public int Winner;
    public bool HasEnded;
}
