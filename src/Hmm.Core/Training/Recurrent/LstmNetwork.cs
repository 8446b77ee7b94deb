using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>The layers together, for one thread: from some sentences to their loss, and back to its gradient.</summary>
/// <remarks>Sentences are given longest first.</remarks>
internal sealed class LstmNetwork
{
    private readonly LstmDesign design;
    private readonly LstmWeights weights;
    private readonly TimeSteps steps = new();
    private readonly RecurrentLayer[] directions;
    private readonly CrfLayer crf;
    private readonly FloatMatrix fromTags; // the output's weights, transposed
    private readonly FloatMatrix fromGates; // those of the embeddings
    private FloatMatrix? inputs;
    private FloatMatrix? gates;
    private FloatMatrix? outputs;
    private FloatMatrix? scores;
    private FloatMatrix? inputErrors;

    /// <param name="weights">They may change between calls.</param>
    public LstmNetwork(LstmDesign design, LstmWeights weights, LstmExamples examples)
    {
        (this.design, this.weights) = (design, weights);
        (Words, Gradient) = (new InputLayer(design, examples), LstmWeights.For(design, denseOnly: true));
        directions = [new(design, steps, direction: 0), new(design, steps, direction: 1)];
        crf = new CrfLayer(examples, steps, design.Tags.Count);
        fromTags = new FloatMatrix(weights.Output.Columns, weights.Output.Rows);
        fromGates = new FloatMatrix(weights.Input.Columns, design.Embedding);
    }

    /// <summary>It has the gradient in the embeddings.</summary>
    public InputLayer Words { get; }

    /// <summary>The gradient in the other weights.</summary>
    public LstmWeights Gradient { get; }

    /// <summary>Finds the loss and its gradient.</summary>
    public double Learn(ReadOnlySpan<Slice> sentences, float[] margins, Noise noise)
    {
        Forward(sentences, noise);
        double loss = crf.Loss(sentences, scores!, weights.Moves(1), margins, Gradient.Transitions);
        Backward(noise);
        return loss;
    }

    /// <summary>Adds how much too sure of the sentences' tags it is, at each of the calibration's scales.</summary>
    public void Calibrate(ReadOnlySpan<Slice> sentences, Calibration calibration)
    {
        Forward(sentences, null);
        foreach (var (index, scale) in Calibration.Scales.Index())
        {
            calibration.Gaps[index] += crf.Overconfidence(sentences, scores!, scale, weights.Moves(scale));
        }

        calibration.Tokens += steps.Rows.Length;
    }

    private void Forward(ReadOnlySpan<Slice> sentences, Noise? noise)
    {
        steps.Lay(sentences);
        var rows = steps.Rows;
        inputs = Words.Forward(weights.Embeddings, sentences, steps, noise?.Words);
        noise?.Inputs.Draw(inputs, rows.Length);
        for (int row = 0, bias = design.OwnInputs.End - 1; row < rows.Length; row++)
        {
            inputs[row][bias] = 1;
        }

        FloatMatrix.Reserve(ref gates, rows.Length, weights.Input.Columns);
        FloatMatrix.Reserve(ref outputs, rows.Length, weights.Output.Rows);
        FloatMatrix.Reserve(ref scores, rows.Length, weights.Output.Columns);
        FloatProduct.Set(gates![rows], inputs[rows], weights.Input.Whole);
        Array.ForEach(directions, direction => direction.Forward(weights.Recurrent, gates, outputs!));
        noise?.Outputs.Draw(outputs!, rows.Length);
        FloatProduct.Set(scores![rows], outputs![rows], weights.Output.Whole);
    }

    /// <summary>From the scores down, each table of values is replaced by the gradient in those values.</summary>
    private void Backward(Noise noise)
    {
        var rows = steps.Rows;
        FloatProduct.SetTransposed(Gradient.Output.Whole, outputs![rows], scores![rows]);
        FloatProduct.Set(outputs[rows], scores[rows], fromTags.Transpose(weights.Output.Whole).Whole);
        noise.Outputs.Repeat(outputs, rows.Length);
        Array.ForEach(directions, one => one.Backward(weights.Recurrent, gates!, outputs, Gradient.Recurrent));
        FloatProduct.SetTransposed(Gradient.Input.Whole, inputs![rows], gates![rows]);

        FloatMatrix.Reserve(ref inputErrors, rows.Length, design.Embedding);
        fromGates.Transpose(weights.Input[new Slice(0, design.Embedding)]);
        FloatProduct.Set(inputErrors![rows], gates[rows], fromGates.Whole);
        noise.Inputs.Repeat(inputErrors, rows.Length);
        Words.Backward(inputErrors, rows.Length);
    }

    /// <summary>What training withholds from the network, so that it leans on no one thing.</summary>
    internal sealed record Noise(Dropout Inputs, Dropout Outputs, WordNoise? Words);
}
