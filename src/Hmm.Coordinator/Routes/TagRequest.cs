using System.Text.Json;

namespace Hmm.Coordinator.Routes;

/// <summary>Sentences to tag now, with the fields of <see cref="TagOptions"/> beside them.</summary>
/// <param name="Sentences">Each is a list of tokens, or an object as in the <c>jsonl</c> format.</param>
/// <param name="Text">Running text, in place of sentences.</param>
/// <param name="Decoder">How the tags are chosen.</param>
/// <param name="Marginals">Whether to give each token's probability of each tag.</param>
/// <param name="Nbest">How many of the likeliest sequences to give.</param>
/// <param name="KeepTags">Whether the tags that the sentences have are kept.</param>
/// <param name="Lexicon">The only tags that some words may take.</param>
/// <param name="Exact">Whether pruning is off.</param>
internal sealed record TagRequest(
    JsonElement[]? Sentences = null,
    string? Text = null,
    Decoding Decoder = default,
    bool Marginals = false,
    int Nbest = 0,
    bool KeepTags = false,
    IReadOnlyDictionary<string, IReadOnlyList<string>>? Lexicon = null,
    bool Exact = false
)
{
    public TagOptions ToOptions() =>
        new()
        {
            Decoder = Decoder,
            Marginals = Marginals,
            Nbest = Nbest,
            KeepTags = KeepTags,
            Lexicon = Lexicon,
            Exact = Exact,
        };
}
