using Hmm.Models;
using Hmm.Models.Readings;

namespace Hmm.Training.Readings;

/// <summary>The round that counts tagged readings, with each run of a tag shared evenly among its states.</summary>
/// <param name="model">Gives the states and the kind of density. Its parameters only fill missing cells.</param>
internal sealed class FlatCounting(ReadingModel model, TagMap? map) : Round
{
    /// <summary>The byte that it packs first.</summary>
    public const byte Mark = 4;

    public ReadingModel Model => model;

    public override void Pack(Packer packer)
    {
        packer.Value(Mark);
        ModelFile.Pack(packer, model);
    }

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        ReadingStart.Count(model, shard, Labels(shard), extra: 0);

    public override Statistics ReadStatistics(Unpacker unpacker) =>
        new ReadingExpectation(model, map).ReadStatistics(unpacker);

    /// <summary>Each row's state. A run shorter than its chain takes the first states, and leaves early.</summary>
    public int[] Labels(Shard shard)
    {
        int[] tags = [.. shard.Tags.Values.Texts().Select(tag => model.Tags.Find(map?.Find(tag) ?? tag))];
        int[] labels = Array.ConvertAll(shard.Tags.Ids, tag => tags[tag]);
        int each = model.StatesPerTag;
        foreach (var sentence in shard.AllSentences)
        {
            for (var rest = labels.AsSpan(sentence.Start, sentence.Length); !rest.IsEmpty;)
            {
                int length = rest.IndexOfAnyExcept(rest[0]) is > 0 and int end ? end : rest.Length;
                for (int i = 0; i < length; i++)
                {
                    rest[i] = (rest[i] * each) + (int)((long)i * each / Math.Max(length, each));
                }

                rest = rest[length..];
            }
        }

        return labels;
    }
}
