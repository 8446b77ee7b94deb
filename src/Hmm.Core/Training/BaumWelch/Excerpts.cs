namespace Hmm.Training.BaumWelch;

/// <summary>Stretches from all over a corpus, few enough for one process to look for a start in them.</summary>
internal sealed class Excerpts : Statistics
{
    /// <summary>The byte that its round packs first.</summary>
    public const byte Mark = 3;

    /// <summary>The corpus is chosen or passed over in runs of this many tokens.</summary>
    private const int Run = 512;

    private readonly List<int> lengths = [];
    private readonly Vocabulary[] values = [new(), new()]; // the words, then the tags
    private readonly List<int>[] ids = [[], []];
    private ReadingRows readings = new();

    public static Excerpts Unpack(Unpacker unpacker)
    {
        var excerpts = new Excerpts { readings = ReadingRows.Unpack(unpacker) };
        excerpts.lengths.AddRange(unpacker.Array<int>());
        for (int c = 0; c < excerpts.ids.Length; c++)
        {
            excerpts.values[c] = Vocabulary.Unpack(unpacker);
            excerpts.ids[c].AddRange(unpacker.Array<int>());
        }

        return excerpts;
    }

    public override void Pack(Packer packer)
    {
        readings.Pack(packer);
        packer.Array<int>([.. lengths]);
        for (int c = 0; c < ids.Length; c++)
        {
            values[c].Pack(packer);
            packer.Array<int>([.. ids[c]]);
        }
    }

    public override void Add(Statistics later)
    {
        var shard = ((Excerpts)later).ToShard(InputSchema.Plain);
        Take(shard, shard.AllSentences);
    }

    /// <summary>The stretches as sentences.</summary>
    public Shard ToShard(InputSchema schema)
    {
        int end = 0;
        Column[] columns = [.. values.Zip(ids, (distinct, each) => new Column(distinct, [.. each]))];
        return new Shard([0, .. lengths.Select(length => end += length)], columns, schema) { Readings = readings };
    }

    private void Take(Shard shard, IEnumerable<Slice> stretches)
    {
        int[][] known = [.. values.Select((distinct, c) => distinct.AddAll(shard.Columns[c].Values))];
        foreach (var stretch in stretches)
        {
            lengths.Add(stretch.Length);
            readings.Add(shard.Readings, stretch);
            for (int c = 0; c < ids.Length; c++)
            {
                var own = Enumerable.Range(stretch.Start, stretch.Length).Select(token => shard.Columns[c][token]);
                ids[c].AddRange(own.Select(id => id < 0 ? id : known[c][id]));
            }
        }
    }

    /// <summary>The round that takes them.</summary>
    /// <param name="share">The share of the corpus to take.</param>
    internal sealed class Taking(double share) : Round
    {
        public static Taking Unpack(Unpacker unpacker) => new(unpacker.Value<double>());

        public override void Pack(Packer packer)
        {
            packer.Value(Mark);
            packer.Value(share);
        }

        public override Statistics ReadStatistics(Unpacker unpacker) => Excerpts.Unpack(unpacker);

        public override Statistics Map(Shard shard, CancellationToken cancellation)
        {
            var excerpts = new Excerpts();
            excerpts.Take(shard, shard.AllSentences.SelectMany(sentence => Chosen(sentence, shard.FirstToken)));
            return excerpts;
        }

        /// <summary>Multiples of the golden ratio spread evenly, and keep step with no period of the data.</summary>
        private IEnumerable<Slice> Chosen(Slice sentence, long firstToken)
        {
            for (int start = sentence.Start, end; start < sentence.End; start = end)
            {
                var (run, into) = Math.DivRem(firstToken + start, Run);
                end = (int)Math.Min(sentence.End, start + (Run - into));
                if (run * 0.6180339887498949 % 1 < share)
                {
                    yield return Slice.Between(start, end);
                }
            }
        }
    }
}
