namespace Hmm.Contracts;

/// <summary>The words whose vectors are nearest to a word's.</summary>
/// <param name="Word">The word that was asked about.</param>
/// <param name="Entry">Whose vector stands for it: its own, another casing's, or that of its ending and shape.</param>
/// <param name="Classes">Its class at each grain, the coarsest first.</param>
/// <param name="Neighbours">The nearest words, the nearest first.</param>
public sealed record NeighboursInfo(
    string Word,
    string Entry,
    IReadOnlyList<int> Classes,
    IReadOnlyList<NeighbourInfo> Neighbours
);

/// <summary>A word that is near another.</summary>
/// <param name="Word">The word.</param>
/// <param name="Cosine">The cosine between their vectors, from -1 to 1.</param>
public sealed record NeighbourInfo(string Word, double Cosine);
