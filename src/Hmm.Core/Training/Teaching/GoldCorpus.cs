namespace Hmm.Training.Teaching;

/// <summary>Reads the gold corpus, and settles its weight against the model-labelled text.</summary>
internal static class GoldCorpus
{
    /// <summary>By default the gold corpus is repeated until it is about this share of the text's size.</summary>
    private const double UsualShare = 0.1;

    /// <param name="weight">The weight that the user asked for, if any.</param>
    public static Course Read(TrainingInputs inputs, Selection selection, long textTokens, int? weight)
    {
        var (builder, packer) = (new ShardBuilder(TokenRange.All), new Packer());
        foreach (var batch in inputs.Gold!(selection))
        {
            builder.Add(0, batch, selection);
        }

        int tokens =
            builder.Tokens > 0
                ? builder.Tokens
                : throw new HmmException("The gold corpus has no sentences. Check the file.");
        builder.Drain(packer);
        byte[] packed = packer.ToArray();
        builder.Add(0, new Unpacker(packed));
        int usual = (int)Math.Clamp(Math.Round(UsualShare * textTokens / tokens), 1, 1000);
        return new Course(packed, TagsOf(builder.Build(), inputs.Column), tokens, textTokens, weight ?? usual);
    }

    /// <summary>Refuses labels of another tag set than the gold corpus's, before they have taken hours.</summary>
    public static void RequireAlike(TagSet gold, IEnumerable<string> labels, TagMap? map)
    {
        var (own, given) = (Mapped(gold.Names), Mapped(labels));
        if (2 * own.Intersect(given).Count() < Math.Min(own.Count, given.Count))
        {
            throw new HmmException(
                $"The teacher's tags ({Quoting.Some(given)}) are not those of the corpus ({Quoting.Some(own)}). "
                    + "Choose another `teacher` or `column`, or give a `map`."
            );
        }

        List<string> Mapped(IEnumerable<string> tags) => [.. tags.Select(tag => map?.Find(tag) ?? tag).Distinct()];
    }

    private static TagSet TagsOf(Shard gold, string? column)
    {
        TagSet.RequireFew(gold.Tags.Values, column);
        string[] names = [.. gold.Tags.Values.Texts()];
        IEnumerable<(string? Previous, string? Tag)> steps =
            from sentence in gold.AllSentences
            from token in Enumerable.Range(sentence.Start, sentence.Length + 1)
            select (
                Previous: token > sentence.Start ? names[gold.Tags[token - 1]] : null,
                Tag: token < sentence.End ? names[gold.Tags[token]] : null
            );
        var counted = steps.CountBy(step => step);
        return TagSet.Observed(names, counted.Select(step => (step.Key.Previous, step.Key.Tag, (double)step.Value)));
    }
}
