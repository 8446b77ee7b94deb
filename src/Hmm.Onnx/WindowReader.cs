using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;
using Hmm.Text;

namespace Hmm.Onnx;

/// <summary>Runs a network over sentences. A word gets its first piece's logits, or its pieces' mean state.</summary>
/// <remarks>
/// Padding would change the last bits of a result, so only windows of one length go through the network together.
/// </remarks>
/// <param name="length">The most pieces in a window, special ones included.</param>
internal sealed class WindowReader(Graph graph, PieceTokenizer tokenizer, int length) : INetworkReader
{
    /// <summary>Enough pieces in a run that reading the weights is little of its time.</summary>
    private const int PiecesTogether = 512;

    /// <summary>The letters of the words whose pieces are remembered, before all are forgotten.</summary>
    private const int MaxLetters = 1 << 21;

    private readonly Dictionary<string, int[]> known = [];
    private readonly List<Piece> pieces = [];
    private readonly List<OverlappingWindow> windows = [];
    private long letters;

    public void Read(in Minibatch batch, Span<float> rows)
    {
        rows[..(batch.Tokens * graph.Width)].Clear();
        pieces.Clear();
        windows.Clear();
        int[][] words = Split(batch.Whole);
        for (int s = 0; s < batch.Count; s++)
        {
            var (first, count) = batch.Positions(s);
            AddSentence(words.AsSpan(first, count), first);
            AddPieceless(words.AsSpan(first, count), first);
        }

        foreach (var alike in windows.GroupBy(window => window.Read.Length))
        {
            int together = graph.RunsTogether(alike.Key) ? Math.Max(1, PiecesTogether / alike.Key) : 1;
            foreach (var some in alike.Chunk(together))
            {
                Run(some, rows);
            }
        }
    }

    /// <returns>The pieces of each token.</returns>
    private int[][] Split(in SentenceView tokens)
    {
        string[] words = new string[tokens.Length];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = Encoding.UTF8.GetString(Spelling.Compose(tokens.Word(i)));
        }

        if (letters > MaxLetters)
        {
            known.Clear();
            letters = 0;
        }

        string[] unknown = [.. words.Where(word => !known.ContainsKey(word)).Distinct()];
        foreach (var (word, found) in unknown.Zip(unknown.Length > 0 ? tokenizer.Split(unknown) : []))
        {
            (known[word], letters) = (found, letters + word.Length);
        }

        return Array.ConvertAll(words, word => known[word]);
    }

    private void AddSentence(ReadOnlySpan<int[]> words, int firstToken)
    {
        int start = pieces.Count;
        for (int i = 0; i < words.Length; i++)
        {
            AddWord(words[i], firstToken + i);
        }

        AddWindows(start);
    }

    /// <summary>A word with no piece gets a filler, in a copy of the sentence, so that it sways no other.</summary>
    private void AddPieceless(ReadOnlySpan<int[]> words, int firstToken)
    {
        int start = pieces.Count;
        for (int i = 0; i < words.Length; i++)
        {
            AddWord(words[i], token: -1);
            if (words[i].Length == 0)
            {
                pieces.Add(new Piece(tokenizer.Filler, firstToken + i, 1));
            }
        }

        AddWindows(start);
    }

    private void AddWord(int[] word, int token)
    {
        int counted = graph.Output == Graph.Logits ? 1 : word.Length;
        for (int i = 0; i < word.Length; i++)
        {
            pieces.Add(new Piece(word[i], i < counted ? token : -1, 1f / counted));
        }
    }

    /// <summary>Cuts the latest pieces into windows, and leaves out those that would give no token its row.</summary>
    private void AddWindows(int start) =>
        windows.AddRange(
            OverlappingWindow
                .Cut(Slice.Between(start, pieces.Count), length - tokenizer.Opening.Length - tokenizer.Closing.Length)
                .Where(window => pieces.FindIndex(window.Kept.Start, window.Kept.Length, one => one.Token >= 0) >= 0)
        );

    private void Run(OverlappingWindow[] some, Span<float> rows)
    {
        int[] ids = [.. some.SelectMany(Ids)];
        using var result = graph.Run(ids, some.Length);
        var (each, width) = (ids.Length / some.Length, graph.Width);
        var found = result.GetTensorDataAsSpan<float>();
        foreach (var (number, (read, kept)) in some.Index())
        {
            int place = (number * each) + tokenizer.Opening.Length + kept.Start - read.Start;
            foreach (var piece in CollectionsMarshal.AsSpan(pieces).Slice(kept.Start, kept.Length))
            {
                if (piece.Token >= 0)
                {
                    var row = rows.Slice(piece.Token * width, width);
                    TensorPrimitives.MultiplyAdd(found.Slice(place * width, width), piece.Share, row, row);
                }

                place++;
            }
        }
    }

    private int[] Ids(OverlappingWindow window) =>
        [
            .. tokenizer.Opening,
            .. pieces.GetRange(window.Read.Start, window.Read.Length).Select(piece => piece.Id),
            .. tokenizer.Closing,
        ];

    /// <param name="Token">The token that takes its row, or -1.</param>
    /// <param name="Share">What it weighs in that token's row.</param>
    private readonly record struct Piece(int Id, int Token, float Share);
}
