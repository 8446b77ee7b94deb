namespace Hmm.Training.Teaching;

/// <summary>Has a model record the model-labelled data of the one that its training started from.</summary>
internal sealed class InheritingTrainer(Trainer inner, IReadOnlyList<ModelLabelling> earlier) : Trainer
{
    public override Selection Selection => inner.Selection;

    public override bool IgnoresShards => inner.IgnoresShards;

    public override Round Start() => inner.Start();

    public override Round ReadRound(Unpacker unpacker) => inner.ReadRound(unpacker);

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation)
    {
        var outcome = inner.Update(round, total, cancellation);
        return outcome with { Model = outcome.Model?.Recording([.. earlier.Union(outcome.Model.ModelLabelled)]) };
    }

    public override void Pack(Packer packer) => inner.Pack(packer);

    public override void Resume(Unpacker unpacker) => inner.Resume(unpacker);
}
