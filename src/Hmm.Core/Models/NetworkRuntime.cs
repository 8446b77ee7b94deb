namespace Hmm.Models;

/// <summary>A pretrained network with its tokenizer. It gives each word of a sentence a row of numbers.</summary>
/// <remarks>It never changes, so any number of threads may share it. A row depends on no other sentence.</remarks>
internal interface INetwork : IPackable
{
    /// <summary>The numbers in a row: a classifier's labels, or an encoder's dimensions.</summary>
    int Width { get; }

    /// <summary>Makes what runs it, for one thread.</summary>
    INetworkReader CreateReader();
}

internal interface INetworkReader
{
    /// <summary>Fills <paramref name="rows"/>, as [token, <see cref="INetwork.Width"/>].</summary>
    void Read(in Minibatch batch, Span<float> rows);
}

/// <summary>What runs pretrained networks. That takes native code, so it lives in an assembly of its own.</summary>
internal abstract class NetworkRuntime
{
    /// <summary>It is found by name, so that work with no network never loads it.</summary>
    public static NetworkRuntime Installed =>
        field ??= Type.GetType("Hmm.Onnx.OnnxRuntime, Hmm.Onnx") is { } type
            ? (NetworkRuntime)Activator.CreateInstance(type)!
            : throw new HmmException("A pretrained network needs the package Hmm.Onnx. Add it to the program.");

    /// <summary>Reads and checks a Hugging Face export of a token classifier.</summary>
    public abstract (INetwork Network, string[] Labels) OpenClassifier(string folder);

    /// <summary>The same for a bare encoder.</summary>
    public abstract INetwork OpenEncoder(string folder);

    /// <summary>Reads what a network packed.</summary>
    public abstract INetwork Unpack(Unpacker unpacker);
}
