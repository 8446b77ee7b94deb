using System.Text;
using Hmm.Data;
using Hmm.Text;
using Hmm.Training;

namespace Hmm.Core.Tests.Training;

/// <summary>Shards of a corpus that is too long for one run of blocks.</summary>
public sealed class SpoolTests : IDisposable
{
    private static readonly Selection Tagged = new(TagUse.Required);

    private readonly TemporaryFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_shard_from_the_spool_is_the_one_made_straight_from_the_text(int threads)
    {
        var corpus = Corpus.Open(folder.Write("long.tsv", Rows(400_000)));
        using var spool = BlockSpool.Encode(corpus.Input, Tagged, threads, default);
        var plan = ShardPlan.For(spool.Tokens, 150_001);
        Assert.Equal(400_000, spool.Tokens);
        for (int i = 0; i < plan.Count; i++)
        {
            var builder = new ShardBuilder(plan[i].Clip(spool.Tokens));
            long first = 0;
            foreach (var batch in corpus.Input.Batches(Tagged))
            {
                builder.Add(first, batch, Tagged);
                first += batch.TokenCount;
            }

            var (straight, spooled) = (builder.Build(), spool.Join(plan[i]));
            Assert.Equal((straight.FirstToken, straight.Sentences), (spooled.FirstToken, spooled.Sentences));
            Assert.Equal(straight.Words.Values.Texts(), spooled.Words.Values.Texts());
            Assert.True(straight.Words.Ids.SequenceEqual(spooled.Words.Ids));
            Assert.True(straight.Tags.Ids.SequenceEqual(spooled.Tags.Ids));
            Assert.All(spooled.Words.Values.Texts(), word => Assert.Equal(Spelling.Compose(word), word));
        }
    }

    [Fact]
    public void A_broken_row_is_reported_before_a_later_line_that_cannot_be_read()
    {
        string path = folder.Write("broken.tsv", $"{Rows(10_000)}a\tb\tc\n\n{Rows(50_000)}\0\tT\n");
        var error = Assert.ThrowsAny<HmmException>(() =>
            BlockSpool.Encode(Corpus.Open(path).Input, Tagged, 1, default)
        );
        Assert.Contains("expected 2 columns", error.Message);
    }

    /// <summary>Sentences of ten tokens, in which each word's accent comes both composed and not.</summary>
    private static string Rows(int tokens)
    {
        var (random, text) = (new Random(1), new StringBuilder());
        for (int i = 1; i <= tokens; i++)
        {
            text.Append(i % 2 == 0 ? "caf\u00e9" : "cafe\u0301").Append(random.Next(5000));
            text.Append("\tT").Append(random.Next(7)).Append(i % 10 == 0 ? "\n\n" : "\n");
        }

        return text.ToString();
    }
}
