using System.Text;
using Hmm.Corpora;
using Hmm.Inference;
using Hmm.Models;
using Hmm.Models.Counted;
using Hmm.Models.Tabular;
using Hmm.Storage;

namespace Hmm.Training.BaumWelch;

/// <summary>The kinds of round that Baum-Welch runs, as a packed round names them.</summary>
internal enum EmPass : byte
{
    Survey,
    Neighbours,
    Expectation,
}

/// <summary>The E-step: the round that finds what a model expects of the text.</summary>
internal abstract class Expectation(HiddenMarkovModel model) : Round
{
    public HiddenMarkovModel Model => model;

    public static Expectation Under(Model model) =>
        model is TabularModel table ? new DenseExpectation(table) : new SparseExpectation((CountedModel)model);

    public override void Pack(Packer packer)
    {
        packer.Value(EmPass.Expectation);
        ModelFile.Pack(packer, model);
    }

    /// <summary>The model's number for each of the shard's tags, which are held fixed.</summary>
    protected int[] KeptTags(Shard shard) =>
        [
            .. shard
                .Tags.Values.Texts()
                .Select(tag =>
                    model.Tags.Find(tag) is >= 0 and int known
                        ? known
                        : throw new HmmException($"--keep-tags: {model.Tags.Lacks(tag)}")
                ),
        ];

    /// <summary>The error for a sentence that has no path.</summary>
    protected static HmmException Impossible(Shard shard, Slice sentence, Trellis trellis)
    {
        int position = trellis.FirstDeadEnd(out bool emitted);
        var words = shard.Words.Ids.Skip(sentence.Start).Take(sentence.Length).Select(shard.Words.Values.Text).ToList();
        bool held = shard.Tags.Ids.AsSpan(sentence.Start, sentence.Length).ContainsAnyExcept(-1);
        return new HmmException(
            $"In {Text.Quoting.Quote(string.Join(' ', words.Take(30)))}, "
                + Tagging.Decoder.Impossible(Encoding.UTF8.GetBytes(words[position]), emitted, held)
        );
    }
}

/// <summary>What a model expects of a run of shards.</summary>
internal abstract class ExpectedCounts : Statistics
{
    public double LogLikelihood { get; set; }

    /// <summary>Whether any path goes through a state.</summary>
    public abstract bool Reaches(int state);
}

/// <summary>The M-step, with a prior that stays fixed, so that no round can lower the objective.</summary>
internal abstract class Estimator : IPackable
{
    public static Estimator Unpack(Unpacker unpacker) =>
        unpacker.Flag() ? DenseEstimator.Read(unpacker) : SparseEstimator.Read(unpacker);

    /// <summary>
    /// The parameters that make the expected counts, with the prior, likeliest. It may use the counts up.
    /// </summary>
    public abstract HiddenMarkovModel Maximise(HiddenMarkovModel model, ExpectedCounts counts);

    /// <summary>The log of the prior's density at a model's parameters, up to a constant.</summary>
    public abstract double LogPrior(HiddenMarkovModel model);

    /// <summary>The model as it is to be kept, with whatever of its expected counts people will want to read.</summary>
    public virtual HiddenMarkovModel Finish(HiddenMarkovModel model, ExpectedCounts counts) => model;

    public abstract void Pack(Packer packer);
}
