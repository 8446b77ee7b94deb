using Hmm.Features;

namespace Hmm.Models.Linear;

/// <summary>An HMM, usually learnt from untagged text, whose states a MEMM or CRF reads as features.</summary>
internal sealed class StateModel(Model model) : IStateModel
{
    public Model Model => model;

    public void Pack(Packer packer) => ModelFile.Pack(packer, model);

    public ILabeller CreateLabeller() => new Labeller(model, model.CreateScorer());

    private sealed class Labeller(Model model, Scorer scorer) : ILabeller
    {
        private readonly Lattice lattice = scorer.CreateLattice();

        public TagSet Tags => model.Tags;

        public void Label(in Minibatch batch, ReadOnlySpan<int> types, Span<int> labels)
        {
            lattice.Reset(model.Transitions.Legal(Tags), batch);
            scorer.Fill(batch, lattice, new Pruning(Coverage.Likely, orderOnly: true));
            lattice.Viterbi(labels, new double[batch.Count], scorer.Beam);
        }
    }
}
