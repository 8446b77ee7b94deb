namespace Hmm.Training.Readings;

/// <summary>What the first pass finds of some readings: their columns, their tags and their range.</summary>
internal sealed class Survey(InputSchema schema, Vocabulary tags, double[] least, double[] most) : Statistics
{
    /// <summary>The byte that its round packs.</summary>
    public const byte Mark = 0;

    /// <summary>The schema of the corpus's first rows.</summary>
    public InputSchema Schema => schema;

    public Vocabulary Tags => tags;

    public long Rows { get; private set; }

    /// <summary>Each column's least reading; positive infinity if it has none.</summary>
    public double[] Least => least;

    public double[] Most => most;

    public static Survey Unpack(Unpacker unpacker) =>
        new(
            InputSchema.Unpack(unpacker),
            Vocabulary.Unpack(unpacker),
            unpacker.Array<double>(),
            unpacker.Array<double>()
        )
        {
            Rows = unpacker.Value<long>(),
        };

    public override void Pack(Packer packer)
    {
        schema.Pack(packer);
        tags.Pack(packer);
        packer.Array<double>(least);
        packer.Array<double>(most);
        packer.Value(Rows);
    }

    public override void Add(Statistics later)
    {
        var other = (Survey)later;
        if (other.Rows > 0 && other.Least.Length != least.Length)
        {
            throw new HmmException(ReadingRows.Ragged);
        }

        Rows += other.Rows;
        tags.AddAll(other.Tags);
        Cover(other.Least, other.Most);
    }

    private void Cover(ReadOnlySpan<double> low, ReadOnlySpan<double> high)
    {
        for (int i = 0; i < low.Length; i++)
        {
            (least[i], most[i]) = (double.MinNumber(least[i], low[i]), double.MaxNumber(most[i], high[i]));
        }
    }

    /// <summary>The round that makes it.</summary>
    /// <param name="column">The tag column, for messages.</param>
    internal sealed class Taking(TagMap? map, string? column) : Round
    {
        public override void Pack(Packer packer) => packer.Value(Mark);

        public override Statistics ReadStatistics(Unpacker unpacker) => Unpack(unpacker);

        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            var tags = new Vocabulary();
            _ = map?.Apply(shard.Tags.Values, tags) ?? tags.AddAll(shard.Tags.Values);
            TagSet.RequireFew(tags, column);
            var survey = new Survey(shard.Schema, tags, All(double.PositiveInfinity), All(double.NegativeInfinity))
            {
                Rows = shard.Tokens,
            };
            for (int row = 0; row < shard.Tokens; row++)
            {
                survey.Cover(shard.Readings[row], shard.Readings[row]);
            }

            return survey;

            double[] All(double value) => [.. Enumerable.Repeat(value, shard.Readings.Width)];
        }
    }
}
