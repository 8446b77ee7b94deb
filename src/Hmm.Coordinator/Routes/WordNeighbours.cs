using Hmm.Contracts;
using Hmm.Models;

namespace Hmm.Coordinator.Routes;

/// <summary>What the route and <c>hmm inspect</c> both tell of a word.</summary>
internal static class WordNeighbours
{
    private const int UsualCount = 10;

    public static NeighboursInfo Of(Model model, string word, int? count = null)
    {
        var vectors = model.RequireVectors();
        int row = vectors.RowOf(word);
        var nearest = new Tagger(model).Neighbours(word, count ?? UsualCount);
        return new NeighboursInfo(
            word,
            vectors.Vocabulary.Name(row),
            [.. vectors.Grains.Select((_, grain) => vectors.ClassOf(row, grain))],
            [.. nearest.Select(found => new NeighbourInfo(found.Key, found.Value))]
        );
    }
}
