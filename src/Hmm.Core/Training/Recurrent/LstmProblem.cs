using Hmm.Models.Counted;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>What is the same in every round: the network's design, and what the corpus has of each feature.</summary>
/// <param name="Design">It has no vectors or encoder, since every process has those already.</param>
/// <param name="Seen">[feature]: how many tokens have it.</param>
/// <param name="Rounds">The most rounds to run, over which the learning rate falls.</param>
internal sealed record LstmProblem(LstmDesign Design, float[] Seen, int Rounds) : IPackable
{
    /// <summary>Every shard sends a change for each embedding, so only the commonest features have one.</summary>
    private const int MaxFeatures = 150_000;

    private const int Embedding = 96;
    private const int UsualHidden = 128;

    /// <summary>A large corpus needs fewer rounds: by default, about this many tokens are read in all.</summary>
    private const double TokensRead = 10e6;

    public static LstmProblem For(Counts counts, LstmSettings settings, LstmDesign? earlier)
    {
        var events = counts.ToEvents();
        if (earlier is not null && events.Tags.Names.FirstOrDefault(tag => earlier.Tags.Find(tag) < 0) is { } added)
        {
            throw new HmmException($"`from`: {earlier.Tags.Lacks(added)} Train a new model.");
        }

        var (words, features) = (earlier?.Words.Clone() ?? new(), earlier?.Features.Clone() ?? new());
        words.AddAll(events.Words);
        float[] seen = Choose(events, settings.Vectors, features);
        int hidden = FloatMatrix.Pad(settings.Options.Hidden ?? UsualHidden);
        var design = earlier ?? new LstmDesign(events.Tags, counts.Schema, words, features, Embedding, hidden);
        int rounds = settings.Options.Iterations ?? (int)Math.Clamp(TokensRead / counts.Tokens, 5, 30);
        return new(design with { Words = words, Features = features, Vectors = null, Encoder = null }, seen, rounds);
    }

    public static LstmProblem Unpack(Unpacker unpacker) =>
        new(
            LstmDesign.Unpack(unpacker, TagSet.Unpack(unpacker), InputSchema.Unpack(unpacker)),
            unpacker.Array<float>(),
            unpacker.Value<int>()
        );

    public void Pack(Packer packer)
    {
        Design.Tags.Pack(packer);
        Design.Schema.Pack(packer);
        Design.Pack(packer);
        packer.Array<float>(Seen);
        packer.Value(Rounds);
    }

    /// <summary>Adds the words to <paramref name="chosen"/>, and the features that two or more of them share.</summary>
    /// <returns>How many tokens have each.</returns>
    private static float[] Choose(Events events, WordVectors? vectors, Vocabulary chosen)
    {
        double[] tokens = new double[events.Words.Count];
        Array.ForEach(events.Emissions, emitted => tokens[emitted.With] += emitted.Count);
        var all = new Vocabulary();
        var features = new WordFeatures(vectors, all.Add);
        (double Tokens, int Votes)[] found = [];
        for (int word = 0; word < tokens.Length; word++)
        {
            var rows = features.Of(events.Words[word]);
            Buffers.Grow(ref found, all.Count);
            for (int i = 0; i < rows.Length; i++)
            {
                if (rows[i] >= 0)
                {
                    found[rows[i]].Tokens += tokens[word];
                    found[rows[i]].Votes += i < WordFeatures.Identities ? 2 : 1;
                }
            }
        }

        var shared = Enumerable.Range(0, all.Count).Where(feature => found[feature].Votes >= 2);
        foreach (int feature in shared.OrderByDescending(feature => found[feature].Tokens).Take(MaxFeatures))
        {
            chosen.Add(all[feature]);
        }

        return Array.ConvertAll(all.FindAll(chosen), feature => feature < 0 ? 0 : (float)found[feature].Tokens);
    }
}
