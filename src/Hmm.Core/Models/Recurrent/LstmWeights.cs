using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Hmm.Models.Recurrent;

/// <summary>The tables of an LSTM's weights, or anything else that has a number for each of them.</summary>
internal sealed class LstmWeights : IPackable
{
    private LstmWeights(IEnumerable<(int Rows, int Columns)> shapes) =>
        Tables = [.. shapes.Select(shape => new FloatMatrix(shape.Rows, shape.Columns))];

    public FloatMatrix[] Tables { get; }

    /// <summary>All but the embeddings: the tables of which every token uses every row.</summary>
    public ArraySegment<FloatMatrix> Dense => new(Tables, 1, Tables.Length - 1);

    /// <summary>[feature, dimension].</summary>
    public FloatMatrix Embeddings => Tables[0];

    /// <summary>[input, the gates of both directions].</summary>
    public FloatMatrix Input => Tables[1];

    /// <summary>[cell, the gates of both directions].</summary>
    public FloatMatrix Recurrent => Tables[2];

    /// <summary>[the cells of both directions, tag].</summary>
    public FloatMatrix Output => Tables[3];

    /// <summary>[from, to], with the start as the last row and the stop as the last column.</summary>
    public FloatMatrix Transitions => Tables[4];

    /// <summary>Makes tables of zeros.</summary>
    public static LstmWeights For(LstmDesign design, bool denseOnly = false) =>
        new(Shapes(design, denseOnly ? 0 : design.Features.Count));

    public static LstmWeights Unpack(Unpacker unpacker)
    {
        int[] sizes = unpacker.Array<int>();
        var weights = new LstmWeights(sizes.Chunk(2).Select(shape => (shape[0], shape[1])));
        Array.ForEach(weights.Tables, table => unpacker.Fill(table.All));
        return weights;
    }

    /// <summary>Reads what <see cref="PackHalves"/> wrote.</summary>
    public static LstmWeights UnpackHalves(Unpacker unpacker, LstmDesign design)
    {
        var shapes = Shapes(design, design.Features.Count);
        Unpacker.Require(shapes.Sum(shape => 2L * shape.Rows * shape.Columns) <= unpacker.Remaining, "table sizes");
        var weights = new LstmWeights(shapes);
        weights.EachRow(
            (row, halves) =>
            {
                unpacker.Fill(halves);
                TensorPrimitives.ConvertToSingle(halves, row);
            }
        );
        Unpacker.Require(weights.AreFinite(), "weights");
        return weights;
    }

    public void Pack(Packer packer)
    {
        packer.Array<int>([.. Tables.SelectMany(table => new[] { table.Rows, table.Columns })]);
        Array.ForEach(Tables, table => packer.Values<float>(table.All));
    }

    /// <summary>Writes the weights in 16 bits each, for a model file.</summary>
    public void PackHalves(Packer packer) =>
        EachRow(
            (row, halves) =>
            {
                TensorPrimitives.ConvertToHalf(row, halves);
                packer.Values<byte>(MemoryMarshal.AsBytes(halves));
            }
        );

    /// <summary>The weights as a model file gives them back.</summary>
    public LstmWeights Rounded()
    {
        var rounded = Clone();
        rounded.EachRow(
            (row, halves) =>
            {
                TensorPrimitives.ConvertToHalf(row, halves);
                TensorPrimitives.ConvertToSingle(halves, row);
            }
        );
        return rounded;
    }

    public bool AreFinite() =>
        Array.TrueForAll(Tables, one => one.Rows == 0 || TensorPrimitives.IsFiniteAll<float>(one.All));

    public LstmWeights Clone() => new LstmWeights(Tables.Select(table => (table.Rows, table.Columns))).Take(this);

    /// <summary>Copies another's weights. It may have fewer embeddings.</summary>
    public LstmWeights Take(LstmWeights other)
    {
        foreach (var (own, source) in Tables.Zip(other.Tables))
        {
            source.All.CopyTo(own.All);
        }

        return this;
    }

    /// <summary>The CRF layer's scores for a lattice, times a factor.</summary>
    public Transitions Moves(double scale) =>
        new(Output.Columns, previous => Array.ConvertAll(Transitions[previous].ToArray(), score => scale * score));

    private static (int Rows, int Columns)[] Shapes(LstmDesign design, int features) =>
        [
            (features, design.Embedding),
            (design.Inputs, design.GatesOf(1).End),
            (design.Hidden, design.GatesOf(1).End),
            (design.CellsOf(1).End, design.Tags.Count),
            (design.Tags.Count + 1, design.Tags.Count + 1),
        ];

    private void EachRow(Action<Span<float>, Span<Half>> visit)
    {
        foreach (var table in Tables)
        {
            var halves = new Half[table.Columns];
            for (int row = 0; row < table.Rows; row++)
            {
                visit(table[row], halves);
            }
        }
    }
}
