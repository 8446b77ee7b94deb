using Hmm.Inference;
using Hmm.Kernels;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Inference;

[Trait("Category", "Kernels")]
public class ScoredSentencesTests
{
    /// <summary>These numbers of tags leave columns past the last whole vector, which are worked out apart.</summary>
    [Theory]
    [InlineData(17)]
    [InlineData(34)]
    [InlineData(51)]
    [InlineData(99)]
    public void With_all_scores_alike_a_long_sentence_takes_every_step_as_often(int tags)
    {
        for (int length = 300; length < 304; length++)
        {
            var (search, counts) = (new ScoredSentences(tags), new Matrix(tags + 1, tags + 1));
            search.Begin(new float[(tags + 1) * (tags + 1)]);
            search.Reserve(length);
            for (int token = 0; token < length; token++)
            {
                search.Weigh(token, new float[FloatMatrix.Pad(tags)]);
            }

            double total = search.Sum([new Slice(0, length)]);
            search.AddCounts(counts);

            Assert.Equal(length * Math.Log(tags), total, 1e-3);
            Assert.All(
                Enumerable.Range(0, tags).SelectMany(tag => counts[tag][..tags].ToArray()),
                count => Assert.Equal(length - 1, count * tags * tags, 0.1)
            );
        }
    }
}
