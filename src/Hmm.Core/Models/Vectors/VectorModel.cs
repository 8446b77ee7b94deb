using Hmm.Formats.Vectors;

namespace Hmm.Models.Vectors;

/// <summary>Word vectors as a model. As a tagger, it gives each word its class at the coarsest grain.</summary>
internal sealed class VectorModel(WordVectors vectors) : Model(NameClasses(vectors), InputSchema.Plain)
{
    public const byte Number = 5;

    public override byte Family => Number;

    public override ModelKind Kind => ModelKind.Vectors;

    public override Vocabulary Words => vectors.Vocabulary.Words;

    public override WordVectors Vectors => vectors;

    public override bool HasLatentStates => true;

    public static VectorModel Unpack(Unpacker unpacker, TagSet tags)
    {
        var vectors = WordVectors.Unpack(unpacker);
        Unpacker.Require(vectors.Grains[0] == tags.Count, "classes");
        return new VectorModel(vectors);
    }

    public override void Pack(Packer packer) => vectors.Pack(packer);

    public override Scorer CreateScorer() => new ClassScorer(vectors);

    /// <summary>Each word under its class. Its share there follows from its rank, by Zipf's law.</summary>
    public override ParameterTables Tables()
    {
        var words = Enumerable.Range(0, Words.Count);
        double[] totals = new double[Tags.Count];
        foreach (int word in words)
        {
            totals[vectors.ClassOf(word, 0)] += 1.0 / (word + 1);
        }

        return new ParameterTables
        {
            Emissions =
                from word in words
                let tag = vectors.ClassOf(word, 0)
                select new EmissionRow(Tags.Names[tag], Words.Text(word), null, 1.0 / (word + 1) / totals[tag]),
        };
    }

    public override double[] MovesFrom(int previous) =>
        throw new HmmException("Vectors give each word a class by itself, so they have no transitions. Use a tagger.");

    public override void Export(Stream output) => VectorFile.Write(vectors, output);

    protected override Transitions CreateTransitions() => Transitions.Free(Tags.Count);

    private static TagSet NameClasses(WordVectors vectors) =>
        new(Enumerable.Range(0, vectors.Grains[0]).Select(number => $"C{number}"));

    private sealed class ClassScorer(WordVectors vectors) : SparseScorer
    {
        private readonly VectorVocabulary.Finder finder = vectors.CreateFinder();

        /// <summary>A class that a user insists on is all but impossible, and still has a score.</summary>
        private readonly double[] unlisted = [.. Enumerable.Repeat(-70.0, vectors.Grains[0])];

        protected override void Fill(in Minibatch batch, SparseLattice lattice, in Pruning pruning)
        {
            var tokens = batch.Whole;
            lattice.Unlisted = unlisted;
            for (int i = 0; i < tokens.Length; i++)
            {
                int row = finder.Find(Spelling.Compose(tokens.Word(i)));
                lattice.Add(1)[0] = new Candidate(vectors.ClassOf(row, 0), 0, 0);
            }
        }
    }
}
