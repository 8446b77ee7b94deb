using System.Numerics.Tensors;
using Hmm.Models;
using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>Makes the tokens' inputs for a step of training, and takes their gradient back to the embeddings.</summary>
internal sealed class InputLayer(LstmDesign design, LstmExamples examples)
{
    private readonly INetworkReader? encoder = design.Encoder?.CreateReader();
    private readonly SentenceBatch batch = new();
    private readonly List<int> used = []; // the features that have a gradient
    private readonly int[] places = new int[design.Features.Count]; // [feature]: one more than its place among those
    private FloatMatrix? inputs;
    private float[] slopes = []; // [place, dimension]
    private float[] encoded = [];
    private int[] shown = []; // [row, place]: the features that its input was made of, or -1

    /// <summary>The features that the last gradient touched.</summary>
    public IReadOnlyList<int> Used => used;

    public Span<float> Gradient(int place) => slopes.AsSpan(place * design.Embedding, design.Embedding);

    /// <returns>[row, input].</returns>
    public FloatMatrix Forward(FloatMatrix embeddings, ReadOnlySpan<Slice> sentences, TimeSteps steps, WordNoise? noise)
    {
        FloatMatrix.Reserve(ref inputs, steps.Rows.Length, design.Inputs);
        Buffers.Grow(ref shown, (long)steps.Rows.Length * WordFeatures.MaxCount);
        for (int s = 0; s < sentences.Length; s++)
        {
            bool lower = noise?.Lowers() == true;
            for (int position = 0; position < sentences[s].Length; position++)
            {
                var (row, form) = (steps.RowOf(s, position), examples.Form(sentences[s].Start + position, lower));
                Shown(row).Fill(-1);
                examples.Features(form).CopyTo(Shown(row));
                noise?.Hide(Shown(row)[..examples.Features(form).Length]);
                design.Embed(embeddings, Shown(row), examples.VectorRow(form), inputs![row]);
            }
        }

        if (encoder is not null)
        {
            Encode(sentences, steps);
        }

        return inputs!;
    }

    /// <param name="errors">[row, dimension]: the gradient in the tokens' embeddings.</param>
    public void Backward(FloatMatrix errors, int rows)
    {
        used.ForEach(feature => places[feature] = 0);
        used.Clear();
        for (int row = 0; row < rows; row++)
        {
            foreach (int feature in Shown(row))
            {
                if (feature >= 0)
                {
                    var sum = Gradient(PlaceOf(feature));
                    TensorPrimitives.Add(sum, errors[row], sum);
                }
            }
        }
    }

    private Span<int> Shown(int row) => shown.AsSpan(row * WordFeatures.MaxCount, WordFeatures.MaxCount);

    private int PlaceOf(int feature)
    {
        if (places[feature] == 0)
        {
            used.Add(feature);
            places[feature] = used.Count;
            Buffers.Grow(ref slopes, (long)used.Count * design.Embedding);
            Gradient(used.Count - 1).Clear();
        }

        return places[feature] - 1;
    }

    private void Encode(ReadOnlySpan<Slice> sentences, TimeSteps steps)
    {
        var (first, width) = design.EncoderInputs;
        Buffers.Grow(ref encoded, (long)steps.Rows.Length * width);
        encoder!.Read(examples.Spell(sentences, batch), encoded);
        for (int s = 0, token = 0; s < sentences.Length; s++)
        {
            for (int position = 0; position < sentences[s].Length; position++, token++)
            {
                LstmDesign.Normalise(encoded.AsSpan(token * width, width), inputs![steps.RowOf(s, position)][first..]);
            }
        }
    }
}
