using System.Text.Json;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Inference;

public class NbestNoticeTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_n_best_start_with_the_tags_of_plain_tagging_or_it_is_said_once_why_not(bool exact)
    {
        // Pruning goes wrong on words in an order that training never saw.
        var (model, random) = (Tagger.Train(Samples), new Random(1));
        string[] words = [.. HeldOut.Sentences().SelectMany(sentence => sentence.Tokens)];
        var lines = Enumerable.Range(0, 3000).Select(_ => string.Join(' ', random.GetItems(words, 8)));
        string text = string.Join('\n', lines);
        List<string> said = [];

        bool same = Tags(nbest: 0).SequenceEqual(Tags(nbest: 2));

        Assert.Equal((exact, exact ? 0 : 1), (same, said.Count(line => line.Contains("`nbest` prunes less"))));

        IEnumerable<string> Tags(int nbest)
        {
            using var output = new MemoryStream();
            var corpus = Formats.Files.Of(text, new() { Format = "lines", Say = said.Add });
            model.TagCorpus(corpus, output, new() { Nbest = nbest, Exact = exact }, "jsonl");
            string[] rows = System.Text.Encoding.UTF8.GetString(output.ToArray()).TrimEnd().Split('\n');
            return rows.Select(row => JsonElement.Parse(row).GetProperty("tags").GetRawText());
        }
    }
}
