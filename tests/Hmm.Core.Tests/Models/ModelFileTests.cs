using System.Text;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Models;

public class ModelFileTests
{
    private static readonly byte[] Good = Tagger.Train(CorpusOf("the/D dog/N")).Bytes();

    [Fact]
    public void Any_flipped_byte_is_found() =>
        Assert.All(Enumerable.Range(0, Good.Length), place =>
            Assert.Matches(
                "damaged|cut short",
                Refusal([.. Good.Select((value, i) => i == place ? (byte)(value ^ 0x10) : value)])
            )
        );

    [Fact]
    public void A_cut_file_is_called_cut() =>
        Assert.All(Enumerable.Range(1, Good.Length - 1), length =>
            Assert.Contains("cut short", Refusal(Good[..length]))
        );

    [Fact]
    public void A_later_version_asks_for_an_upgrade() =>
        Assert.Contains("format version 7", Refusal([.. Good[..8], 7, .. Good[9..]]));

    [Theory]
    [InlineData("", "not a model")]
    [InlineData("the/D dog/N", "not a model")]
    [InlineData("{\n\"start\": }", "model:2: this is not valid JSON")]
    [InlineData("""{"start": {"A": 1}, "transitions": {}}""", "no \"emissions\"")]
    [InlineData("""{"start": {"A": 1}, "transition": {}, "emissions": {}}""", "\"transition\" is no part")]
    [InlineData("""{"start": {"A": -1}, "transitions": {}, "emissions": {}}""", "\"A\" has no probability")]
    [InlineData(
        """{"start": {"A": 1}, "transitions": {"A": {"A": 0.8}}, "stop": {"A": 0.3}, "emissions": {}}""",
        "sum to 1.1"
    )]
    [InlineData("""{"start": {"A": 1}, "transitions": {}, "emissions": {"A": {"x": 0.6, "y": 0.6}}}""", "sum to 1.2")]
    public void What_is_no_model_is_refused_with_its_cause(string text, string cause) =>
        Assert.Contains(cause, Refusal(Encoding.UTF8.GetBytes(text)));

    [Fact]
    public void An_exported_bigram_model_scores_known_words_as_it_did()
    {
        var model = Tagger.Train(Samples, new TrainOptions { Kind = ModelKind.Bigram });
        var exported = FromJson(model.ToJson().GetRawText());
        Assert.All(Samples.Sentences().Take(20), sentence =>
            AssertClose(model.Score(sentence), exported.Score(sentence))
        );
    }

    [Fact]
    public void Seventy_thousand_words_300_tags_and_a_long_token_survive_a_file()
    {
        using var folder = new TemporaryFolder();
        string giant = new('x', 3000);
        var sentences = Enumerable
            .Range(0, 70_000)
            .Chunk(10)
            .Select(run => string.Join(' ', run.Select(i => $"w{i}/T{i % 300}")));
        Tagger.Train(CorpusOf([.. sentences, $"{giant}/T299"])).Save(folder["wide.hmm"]);
        var loaded = Tagger.Load(folder["wide.hmm"]);
        Assert.Equal("T90 T91 T92", loaded.TagsOf("w69990 w69991 w69992"));
        Assert.Equal("T299", loaded.TagsOf(giant));
    }

    private static string Refusal(byte[] bytes) =>
        Assert.Throws<HmmException>(() => Tagger.Load(new MemoryStream(bytes))).Message;
}
