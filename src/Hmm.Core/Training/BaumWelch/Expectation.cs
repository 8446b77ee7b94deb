using System.Text;
using Hmm.Models;
using Hmm.Models.Markov;

namespace Hmm.Training.BaumWelch;

/// <summary>The E-step: the round that finds what a model expects of the text.</summary>
internal abstract class Expectation(HiddenMarkovModel model) : Round
{
    /// <summary>The byte that it packs first.</summary>
    public const byte Mark = 2;

    public HiddenMarkovModel Model => model;

    public override void Pack(Packer packer)
    {
        packer.Value(Mark);
        ModelFile.Pack(packer, model);
    }

    /// <summary>The model's number for each of the shard's tags, which are held fixed.</summary>
    protected int[] KeptTags(Shard shard, TagMap? map = null) =>
        [.. shard.Tags.Values.Texts().Select(tag => KeptTag(map?.Find(tag) ?? tag))];

    /// <summary>Forward-backward over the legal paths of a sentence, or over all if it has no legal one.</summary>
    /// <remarks>Kept tags may break their own span scheme, as real corpora do.</remarks>
    protected double Sum(
        Shard shard,
        Slice sentence,
        Lattice lattice,
        ref double[] marginals,
        ITransitionCounter counter,
        Action? widen = null
    )
    {
        Buffers.Grow(ref marginals, (long)sentence.Length * model.States.Count);
        var room = marginals.AsSpan(0, sentence.Length * model.States.Count);
        lattice.Transitions = model.Transitions.Legal(model.States);
        double log = lattice.ForwardBackward(0, room, counter);
        if (!double.IsFinite(log))
        {
            widen?.Invoke();
            lattice.Transitions = model.Transitions;
            log = lattice.ForwardBackward(0, room, counter);
        }

        return double.IsFinite(log) ? log : throw Impossible(shard, sentence, lattice.Trellis(0));
    }

    private int KeptTag(string tag) =>
        model.Tags.Find(tag) is >= 0 and int id ? id : throw new HmmException($"`keepTags`: {model.Tags.Lacks(tag)}");

    /// <summary>The error for a sentence that has no path.</summary>
    private static HmmException Impossible(Shard shard, Slice sentence, Trellis trellis)
    {
        int position = trellis.FirstDeadEnd(out bool emitted);
        if (shard.Readings.Width > 0)
        {
            return new HmmException(
                $"No path through the model gets past row {shard.FirstToken + sentence.Start + position + 1} of the "
                    + "readings. Give it the step or the rate that it lacks, or change the row's tag."
            );
        }

        var words = shard.Words.Ids.Skip(sentence.Start).Take(sentence.Length).Select(shard.Words.Values.Text).ToList();
        bool held = shard.Tags.Ids.AsSpan(sentence.Start, sentence.Length).ContainsAnyExcept(-1);
        return new HmmException(
            $"In {Quoting.Quote(string.Join(' ', words.Take(30)))}, "
                + Tagging.Decoder.Impossible(Encoding.UTF8.GetBytes(words[position]), emitted, held)
        );
    }
}

/// <summary>What a model expects of a run of shards.</summary>
internal abstract class ExpectedCounts : Statistics
{
    public double LogLikelihood { get; set; }

    /// <summary>How many tokens they are of; 0 where nothing asks.</summary>
    public virtual double Tokens => 0;

    /// <summary>Whether any path goes through a state.</summary>
    public abstract bool Reaches(int state);
}
