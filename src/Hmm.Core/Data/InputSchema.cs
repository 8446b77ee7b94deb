namespace Hmm.Data;

/// <summary>What a model remembers of its training input, so that it reads later input the same way.</summary>
/// <param name="Field">The CoNLL-U field that its tags came from, if they came from one.</param>
/// <param name="Features">The further columns that it reads, numbered from 1.</param>
internal sealed record InputSchema(string? Field, IReadOnlyList<int> Features) : IPackable
{
    public static InputSchema Plain { get; } = new(null, []);

    public static InputSchema Unpack(Unpacker unpacker)
    {
        string field = unpacker.Text();
        int[] features = unpacker.Array<int>();
        Unpacker.Require(Array.TrueForAll(features, column => column > 0), "feature columns");
        return new InputSchema(field.Length > 0 ? field : null, features);
    }

    public void Pack(Packer packer)
    {
        packer.Text(Field ?? "");
        packer.Array<int>([.. Features]);
    }
}
