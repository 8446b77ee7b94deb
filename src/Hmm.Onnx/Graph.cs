using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using Microsoft.ML.OnnxRuntime;

namespace Hmm.Onnx;

/// <summary>A transformer in ONNX Runtime: it takes windows of pieces, and gives each piece a row of numbers.</summary>
internal sealed class Graph
{
    public const string Logits = "logits";
    public const string HiddenStates = "last_hidden_state";

    private const string Ids = "input_ids";
    private const string Mask = "attention_mask";
    private const string Types = "token_type_ids";

    /// <summary>Products of fewer rows than this may go another way through the runtime's kernels.</summary>
    private const int ProbeLength = 3;

    private readonly InferenceSession session;
    private readonly bool independent;

    /// <param name="output">The name of the result to read.</param>
    public Graph(ExportFile file, string output)
    {
        (File, Output) = (file, output);
        byte[] bytes = file.Bytes.ToArray();
        var check = new GraphCheck(file, bytes).Run();
        try
        {
            session = Sessions.Open(bytes);
        }
        catch (OnnxRuntimeException error)
        {
            throw Failure("ONNX Runtime cannot load this network", error);
        }

        RequireSignature();
        using var probe = Compute(new int[ProbeLength], windows: 1);
        Width = probe.GetTensorTypeAndShape().Shape is [1, ProbeLength, > 0 and <= ushort.MaxValue and var width]
            ? (int)width
            : throw file.Error("this network gives no result for each piece. Export one without pooling.");
        independent = !check.Quantises && HasIndependentWindows();
    }

    public ExportFile File { get; }

    public string Output { get; }

    public int Width { get; }

    /// <summary>Whether windows of so many pieces get the same bits together as alone.</summary>
    public bool RunsTogether(int length) => independent && length >= ProbeLength;

    /// <returns>[window, piece, <see cref="Width"/>].</returns>
    public OrtValue Run(int[] pieces, int windows)
    {
        var result = Compute(pieces, windows);
        var numbers = result.GetTensorDataAsSpan<float>();
        if (numbers.Length != (long)pieces.Length * Width || !TensorPrimitives.IsFiniteAll(numbers))
        {
            result.Dispose();
            throw File.Error($"this network does not give finite numbers for each piece. {ExportFile.ExportAgain}");
        }

        return result;
    }

    /// <summary>Whether it can read one window.</summary>
    public bool Accepts(int[] pieces) => TryRun(pieces, windows: 1) is not null;

    private float[]? TryRun(int[] pieces, int windows)
    {
        try
        {
            using var result = Run(pieces, windows);
            return result.GetTensorDataAsSpan<float>().ToArray();
        }
        catch (HmmException error) when (error.InnerException is OnnxRuntimeException)
        {
            return null;
        }
    }

    private bool HasIndependentWindows()
    {
        int[] pieces = [0, 1, 2, 3, 2, 1, 2, 0, 3];
        float[] alone = [.. pieces.Chunk(ProbeLength).SelectMany(window => TryRun(window, windows: 1) ?? [])];
        return TryRun(pieces, pieces.Length / ProbeLength) is { } together
            && MemoryMarshal.AsBytes<float>(together).SequenceEqual(MemoryMarshal.AsBytes<float>(alone));
    }

    private void RequireSignature()
    {
        var inputs = session.InputMetadata;
        if (!inputs.ContainsKey(Ids) || inputs.Any(one => one.Key is not (Ids or Mask or Types) || !one.Value.IsTensor))
        {
            throw File.Error(
                $"this network takes {Quoting.Some(inputs.Keys)}, and Hmm gives {Ids}, {Mask} and {Types}. "
                    + ExportFile.ExportAgain
            );
        }

        if (session.OutputMetadata.GetValueOrDefault(Output) is not { IsTensor: true } result)
        {
            string task = Output == Logits ? "token-classification" : "feature-extraction";
            throw File.Error(
                $"this network gives {Quoting.Some(session.OutputNames)}, and not {Quoting.Quote(Output)}. "
                    + $"Export one for the task {task}."
            );
        }

        if (result.ElementType != typeof(float))
        {
            throw File.Error("this network's results are not 32-bit floats. Export it for the CPU.");
        }
    }

    private OrtValue Compute(int[] pieces, int windows)
    {
        long[] shape = [windows, pieces.Length / windows];
        OrtValue[] inputs = [.. session.InputNames.Select(Input)];
        try
        {
            using var options = new RunOptions { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
            return session.Run(options, session.InputNames, inputs, [Output])[0];
        }
        catch (OnnxRuntimeException error)
        {
            throw Failure($"this network cannot read {shape[1]} pieces", error);
        }
        finally
        {
            Array.ForEach(inputs, input => input.Dispose());
        }

        OrtValue Input(string name)
        {
            int[] values = name == Ids ? pieces : [.. Enumerable.Repeat(name == Mask ? 1 : 0, pieces.Length)];
            return session.InputMetadata[name].ElementType == typeof(int)
                ? OrtValue.CreateTensorValueFromMemory(values, shape)
                : OrtValue.CreateTensorValueFromMemory(Array.ConvertAll(values, value => (long)value), shape);
        }
    }

    private HmmException Failure(string what, OnnxRuntimeException error) =>
        File.Error($"{what} ({error.Message.ReplaceLineEndings(" ").Trim()}). {ExportFile.ExportAgain}", error);
}
