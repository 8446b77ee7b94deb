using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>A shard with its words' features looked up, and its tags numbered as the model numbers them.</summary>
internal sealed class LstmExamples
{
    /// <summary>Longer sentences are learnt in pieces, which bounds the memory that a step takes.</summary>
    private const int Longest = 512;

    private readonly Shard shard;
    private readonly RaggedArray<int> features = new();
    private readonly int[] vectorRows;
    private readonly int[] tags;

    public LstmExamples(Shard shard, LstmDesign design, TagMap? map)
    {
        this.shard = shard;
        var reader = new WordFeatures(design.Vectors, design.Features.Find);
        var (words, lowered) = (shard.Words.Values, new ArrayBufferWriter<byte>());
        vectorRows = new int[2 * words.Count];
        for (int form = 0; form < vectorRows.Length; form++)
        {
            features.Add(reader.Of(form % 2 == 0 ? words[form / 2] : Spelling.Recase(words[form / 2], 0, lowered)));
            vectorRows[form] = reader.VectorRow;
        }

        tags = [.. shard.Tags.Values.Texts().Select(tag => design.Tags.Find(map?.Find(tag) ?? tag))];
        Sentences =
        [
            .. from sentence in shard.AllSentences
            from piece in Enumerable.Range(0, (sentence.Length + Longest - 1) / Longest)
            let start = sentence.Start + (piece * Longest)
            select new Slice(start, Math.Min(Longest, sentence.End - start)),
        ];
    }

    public Slice[] Sentences { get; }

    public long Bytes => features.Bytes + (4L * vectorRows.Length) + (8L * Sentences.Length);

    public int Gold(int token) => tags[shard.Tags.Ids[token]];

    /// <summary>The number of a token's word, as it is written or in lower case.</summary>
    public int Form(int token, bool lower) => (2 * shard.Words.Ids[token]) + (lower ? 1 : 0);

    public int VectorRow(int form) => vectorRows[form];

    public ReadOnlySpan<int> Features(int form) => features[form];

    /// <summary>Puts the words of some sentences into a batch, for an encoder.</summary>
    public Minibatch Spell(ReadOnlySpan<Slice> sentences, SentenceBatch batch)
    {
        batch.Reset(null, new Selection(TagUse.Ignored));
        foreach (var sentence in sentences)
        {
            foreach (int word in shard.Words.Ids.AsSpan(sentence.Start, sentence.Length))
            {
                batch.AddToken(batch.Keep(shard.Words.Values[word]), default, default);
            }

            batch.EndSentence(0);
        }

        return batch.All;
    }
}
