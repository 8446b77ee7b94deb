using System.Runtime.InteropServices;

namespace Hmm.Models.Recurrent;

/// <summary>Runs the LSTM over many sentences at once, so that a step is a matrix product.</summary>
/// <param name="scale">What the scores are multiplied by.</param>
internal sealed class LstmScorer(LstmDesign design, LstmWeights weights, double scale) : DenseScorer
{
    /// <summary>The sentences that advance together. Their gates and the weights then fit the second cache.</summary>
    private const int Tracks = 32;

    /// <summary>A longer sentence goes through in windows, which bounds the memory and fills the tracks.</summary>
    private const int Longest = 1024;

    private readonly WordInputs words = new(design, weights);
    private readonly INetworkReader? encoder = design.Encoder?.CreateReader();
    private readonly List<OverlappingWindow> windows = [];
    private readonly TimeSteps steps = new();
    private readonly FloatMatrix gates = new(Tracks, design.GatesOf(0).Length);
    private readonly FloatMatrix cells = new(Tracks, design.Hidden);
    private readonly FloatMatrix outputs = new(Tracks, design.Hidden);
    private readonly FloatMatrix context = new(Tracks, design.EncoderInputs.Length);
    private FloatMatrix? scores;
    private float[] encoded = []; // [token, dimension]

    protected override void Fill(in Minibatch batch, DenseLattice lattice)
    {
        Buffers.Grow(ref encoded, (long)batch.Tokens * context.Columns);
        encoder?.Read(batch, encoded);
        windows.Clear();
        for (int s = 0; s < batch.Count; s++)
        {
            windows.AddRange(OverlappingWindow.Cut(batch.Positions(s), Longest));
        }

        windows.Sort((one, other) => other.Read.Length - one.Read.Length);
        for (int first = 0; first < windows.Count; first += Tracks)
        {
            var together = CollectionsMarshal.AsSpan(windows).Slice(first, Math.Min(Tracks, windows.Count - first));
            Score(batch.Whole, together);
            Copy(together, lattice);
        }
    }

    private void Score(in SentenceView tokens, ReadOnlySpan<OverlappingWindow> together)
    {
        Span<Slice> read = stackalloc Slice[together.Length];
        for (int track = 0; track < read.Length; track++)
        {
            read[track] = together[track].Read;
        }

        steps.Lay(read);
        var types = words.Find(tokens, steps.Tokens);
        FloatMatrix.Reserve(ref scores, types.Length, design.Tags.Count).Clear(types.Length);
        for (int direction = 0; direction < 2; direction++)
        {
            cells.Clear(read.Length);
            outputs.Clear(read.Length);
            for (int step = 0; step < steps.Count; step++)
            {
                Step(steps.At(step, direction), direction, types);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(Slice rows, int direction, ReadOnlySpan<int> types)
    {
        var (live, columns) = (rows with { Start = 0 }, design.GatesOf(direction));
        for (int track = 0; track < rows.Length; track++)
        {
            words.Products[types[rows.Start + track]].Slice(columns.Start, columns.Length).CopyTo(gates[track]);
        }

        if (encoder is not null)
        {
            AddContext(rows, columns);
        }

        FloatProduct.Add(gates[live], outputs[live], weights.Recurrent[design.CellsOf(0), columns]);
        for (int track = 0; track < rows.Length; track++)
        {
            Gates.Forward(gates[track], cells[track], cells[track], outputs[track]);
        }

        FloatProduct.Add(scores![rows], outputs[live], weights.Output[design.CellsOf(direction)]);
    }

    private void AddContext(Slice rows, Slice columns)
    {
        var (live, width) = (rows with { Start = 0 }, context.Columns);
        for (int track = 0; track < rows.Length; track++)
        {
            LstmDesign.Normalise(encoded.AsSpan(steps.Tokens[rows.Start + track] * width, width), context[track]);
        }

        FloatProduct.Add(gates[live], context[live], weights.Input[design.EncoderInputs, columns]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(ReadOnlySpan<OverlappingWindow> together, DenseLattice lattice)
    {
        for (int track = 0; track < together.Length; track++)
        {
            var (read, kept) = together[track];
            for (int token = kept.Start; token < kept.End; token++)
            {
                var found = scores![steps.RowOf(track, token - read.Start)];
                var row = lattice[token];
                for (int tag = 0; tag < row.Length; tag++)
                {
                    row[tag] = scale * found[tag];
                }
            }
        }
    }
}
