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
    private int[] hidden = []; // [row]: how many of its first features are left out

    /// <summary>The features that the last gradient touched.</summary>
    public IReadOnlyList<int> Used => used;

    public Span<float> Gradient(int place) => slopes.AsSpan(place * design.Embedding, design.Embedding);

    /// <param name="hides">Given a word's own feature, whether to treat the word as unknown this time.</param>
    /// <returns>[row, input].</returns>
    public FloatMatrix Forward(
        FloatMatrix embeddings,
        ReadOnlySpan<Slice> sentences,
        TimeSteps steps,
        Predicate<int> hides
    )
    {
        var tokens = steps.Tokens;
        FloatMatrix.Reserve(ref inputs, tokens.Length, design.Inputs);
        Buffers.Grow(ref hidden, tokens.Length);
        for (int row = 0; row < tokens.Length; row++)
        {
            var features = examples.Features(tokens[row]);
            hidden[row] = features[0] >= 0 && hides(features[0]) ? WordFeatures.Identities : 0;
            design.Embed(embeddings, features[hidden[row]..], examples.VectorRow(tokens[row]), inputs![row]);
        }

        if (encoder is not null)
        {
            Encode(sentences, steps);
        }

        return inputs!;
    }

    /// <param name="errors">[row, dimension]: the gradient in the tokens' embeddings.</param>
    public void Backward(FloatMatrix errors, ReadOnlySpan<int> tokens)
    {
        used.ForEach(feature => places[feature] = 0);
        used.Clear();
        for (int row = 0; row < tokens.Length; row++)
        {
            foreach (int feature in examples.Features(tokens[row])[hidden[row]..])
            {
                if (feature >= 0)
                {
                    var sum = Gradient(PlaceOf(feature));
                    TensorPrimitives.Add(sum, errors[row], sum);
                }
            }
        }
    }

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
