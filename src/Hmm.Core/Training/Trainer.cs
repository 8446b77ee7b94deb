using Hmm.Models;

namespace Hmm.Training;

/// <summary>A way of training, as rounds of map, add and update. It knows no thread, file, queue or database.</summary>
/// <remarks>
/// Its state has two parts. A <see cref="Round"/> is what mappers read. The trainer itself holds what only the update
/// needs, which <see cref="Pack"/> and <see cref="Resume"/> carry to whichever process does the next update.
/// </remarks>
internal abstract class Trainer : IPackable
{
    /// <summary>What to read of the corpus. The runner adds the column that the user named.</summary>
    public abstract Selection Selection { get; }

    /// <summary>Whether it takes one round, and makes the same model however the corpus is cut into shards.</summary>
    public virtual bool IgnoresShards => false;

    /// <summary>The first round. It must be quick to make, since every worker makes it for itself.</summary>
    public abstract Round Start();

    /// <summary>Ends a round.</summary>
    /// <param name="round">The round that was mapped.</param>
    /// <param name="total">The sum of its statistics over every shard.</param>
    /// <param name="cancellation">Stops a long update, after which the trainer is of no further use.</param>
    public abstract Outcome Update(Round round, Statistics total, CancellationToken cancellation);

    /// <summary>
    /// Reads what one of this trainer's rounds packed. It does not depend on the trainer's own state.
    /// </summary>
    public abstract Round ReadRound(Unpacker unpacker);

    /// <summary>Writes the checkpoint.</summary>
    public virtual void Pack(Packer packer) { }

    /// <summary>Brings a new trainer to where the one that wrote the checkpoint stood.</summary>
    public virtual void Resume(Unpacker unpacker) { }
}

/// <summary>
/// The parameters of one pass over the corpus. It never changes, so any number of threads may map with it.
/// </summary>
internal abstract class Round : IPackable
{
    /// <summary>Whether it is known that no round follows, so that shards are not worth keeping.</summary>
    public virtual bool IsLast => false;

    /// <summary>Whether what it derives from a shard takes longer to make again than a round takes.</summary>
    public virtual bool DerivesMuch => false;

    public abstract Statistics Map(Shard shard, CancellationToken cancellation);

    public abstract Statistics ReadStatistics(Unpacker unpacker);

    /// <summary>Adds packed statistics to a sum. A round may have a quicker way to the same result.</summary>
    public virtual void AddStatistics(Statistics sum, Unpacker later) => sum.Add(ReadStatistics(later));

    /// <summary>This round, with whatever an earlier one of the same run has already unpacked for it.</summary>
    public virtual Round After(Round earlier) => this;

    public abstract void Pack(Packer packer);
}

/// <summary>What a round finds in a run of shards. It must come back from its bytes unchanged.</summary>
internal abstract class Statistics : IPackable
{
    /// <summary>Adds those of the shards that follow, which may be used up.</summary>
    public abstract void Add(Statistics later);

    /// <summary>Gives up its memory for other statistics, once nothing will read it again.</summary>
    public virtual void Recycle() { }

    public abstract void Pack(Packer packer);
}

/// <summary>What an update leads to: another round, or the model.</summary>
internal sealed record Outcome(RoundReport Report, Round? Next, Model? Model)
{
    /// <summary>A table that only the ended round holds. A runner may recycle it when nothing maps the round.</summary>
    public Matrix? Spent { get; init; }

    public static Outcome GoOn(RoundReport report, Round next) => new(report, next, null);

    public static Outcome Done(RoundReport report, Model model) => new(report, null, model);
}
