namespace Hmm.Models.Counted;

/// <summary>The vectors that a tagger is to use, and what to tell the user if those that they gave are not.</summary>
internal readonly record struct VectorChoice(WordVectors? Vectors, string Note)
{
    private const string LeftOut =
        "; the vectors are left out, since they tell no more of these words' tags than spelling does. "
        + "Learn them from more text in this language";

    public static VectorChoice For(Counts counts, WordVectors? given)
    {
        if (given is null)
        {
            return new(null, "");
        }

        var events = counts.ToEvents();
        var spelling = SuffixGuesser.Train(events.Words, events.WordTags(), events.Tags.Count);
        return spelling.ExamplesFor(given, events.Tags.Count).AreTelling() ? new(given, "") : new(null, LeftOut);
    }
}
