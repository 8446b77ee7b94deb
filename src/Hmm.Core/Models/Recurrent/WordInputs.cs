namespace Hmm.Models.Recurrent;

/// <summary>Remembers, for each spelling met, what it adds to the gates: the input's share of the products.</summary>
/// <remarks>It is emptied when it is full. That changes no result, since a row depends on its word only.</remarks>
internal sealed class WordInputs(LstmDesign design, LstmWeights weights)
{
    private const int Budget = 64 << 20;

    private readonly WordFeatures features = new(design.Vectors, design.Features.Find);
    private Vocabulary words = new();
    private FloatMatrix? inputs;
    private int[] types = [];

    /// <summary>[type, gate].</summary>
    public FloatMatrix Products { get; private set; } = new(0, weights.Input.Columns);

    /// <returns>The row of <see cref="Products"/> for each of some tokens, until the next call.</returns>
    public ReadOnlySpan<int> Find(in SentenceView sentences, ReadOnlySpan<int> tokens)
    {
        Buffers.Grow(ref types, tokens.Length);
        int known = words.Count;
        for (int i = 0; i < tokens.Length; i++)
        {
            types[i] = words.Add(sentences.Word(tokens[i]));
        }

        if (words.Count > Products.Rows)
        {
            int rows = Math.Max(tokens.Length, Math.Min(8 * Products.Rows, Budget / (4 * Products.Stride)));
            (words, Products) = (new(), rows > Products.Rows ? new(rows, Products.Columns) : Products);
            return Find(sentences, tokens);
        }

        Multiply(Slice.Between(known, words.Count));
        return types.AsSpan(0, tokens.Length);
    }

    private void Multiply(Slice added)
    {
        var own = FloatMatrix.Reserve(ref inputs, added.Length, design.OwnInputs.Length);
        for (int i = 0; i < added.Length; i++)
        {
            var rows = features.Of(Spelling.Compose(words[added.Start + i]));
            design.Embed(weights.Embeddings, rows, features.VectorRow, own[i]);
        }

        FloatProduct.Set(Products[added], own[added with { Start = 0 }], weights.Input[design.OwnInputs]);
    }
}
