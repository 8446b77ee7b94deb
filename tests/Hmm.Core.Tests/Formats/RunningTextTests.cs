using System.Text.Json;
using static Hmm.Core.Tests.Formats.Files;

namespace Hmm.Core.Tests.Formats;

public class RunningTextTests
{
    private static readonly CorpusOptions AsText = new() { Format = "text" };

    [Theory]
    [InlineData(
        "Dr. J. Roe of the U.S. paid $1,200.50 at 9:30. Why?! No idea...",
        "Dr. J. Roe of the U.S. paid $ 1,200.50 at 9:30 . | Why ?! | No idea ..."
    )]
    [InlineData(
        "See (https://a.example/b?c=1), or jo.li@a.example.",
        "See ( https://a.example/b?c=1 ) , or jo.li@a.example ."
    )]
    [InlineData("Yes👍🏽👨‍👩‍👧🇳🇴🇸🇪 :-) #fun @jo", "Yes 👍🏽 👨‍👩‍👧 🇳🇴 🇸🇪 :-) #fun @jo")]
    [InlineData("\"Go!\" she said. \"Now.\" We went.", "\" Go ! \" she said . | \" Now . \" | We went .")]
    [InlineData(
        "A heading\nThe first line.\nThe second line.\nThe third.\n",
        "A heading | The first line . | The second line . | The third ."
    )]
    [InlineData(
        "It was late and\nwe left.\n\nA heading\n\nThe end.",
        "It was late and we left . | A heading | The end ."
    )]
    public void Text_is_split_into_sentences_and_tokens(string text, string read) =>
        Assert.Equal(read, Of(text, AsText).Show());

    [Theory]
    [InlineData("do n't Jo 's well - known", "I do n't like Al ’s ill - fated plan")]
    [InlineData("don't Jo's well-known -", "I don't like Al’s ill-fated plan")]
    public void Clitics_and_hyphens_are_split_as_in_the_training_data(string training, string tokens) =>
        Assert.Equal(tokens, Tokens(training, "I don't like Al’s ill-fated plan"));

    [Fact]
    public void Elisions_and_abbreviations_are_learnt_from_the_training_data_too() =>
        Assert.Equal("l' eau de Mme. Roux", Tokens("l' ami Mme.", "l'eau de Mme. Roux"));

    [Theory]
    [InlineData("\r\n", 4000)]
    [InlineData(" ", 26_000)]
    public void Offsets_count_code_points_from_the_start_of_the_file(string between, int times)
    {
        string text = Repeat("Zoë 😀 saw two squirrels." + between + "Then\u00A0she left." + between, times);
        string[] characters = [.. text.EnumerateRunes().Select(rune => rune.ToString())];
        var corpus = Of(text, AsText);
        var sentences = Json(corpus.Convert("jsonl"));
        Assert.True(corpus.Input.Blocks().Count() > 1);
        Assert.Equal(2 * times, sentences.Count);
        Assert.All(sentences, s =>
            Assert.Equal(s.Tokens, s.Offsets.Select(span => string.Concat(characters[span[0]..span[1]])))
        );
    }

    [Fact]
    [Trait("Category", "Shared")]
    public void The_words_of_English_web_text_are_found_with_an_F1_of_97_5()
    {
        string dev = Repository.Shared("corpora/ewt/dev.conllu");
        var tagger = Tagger.Train(Corpus.Open(Repository.Shared("corpora/ewt/train.conllu")));
        var lines = File.ReadLines(dev)
            .Where(line => line.StartsWith("# text = ", StringComparison.Ordinal))
            .Select(line => line[9..]);
        var found = Extents(
            Json(tagger.Tagged(Of(string.Join('\n', lines)), "jsonl")).SelectMany(sentence => sentence.Tokens)
        );
        var gold = Extents(Corpus.Open(dev).Sentences().SelectMany(sentence => sentence.Tokens));
        Assert.InRange(200.0 * found.Intersect(gold).Count() / (found.Count + gold.Count), 97.5, 100);
    }

    /// <summary>Where each word stands once all spaces are taken out.</summary>
    private static List<(int, int)> Extents(IEnumerable<string> words)
    {
        int end = 0;
        return [.. words.Select(word => (end, end += word.Count(character => !char.IsWhiteSpace(character))))];
    }

    private static string Tokens(string training, string text)
    {
        var tagger = Tagger.Train(Of(training.Replace(" ", "/X ") + "/X"));
        return string.Join(
            " | ",
            Json(tagger.Tagged(Of(text, AsText), "jsonl")).Select(sentence => string.Join(' ', sentence.Tokens))
        );
    }

    private static List<Located> Json(string lines) =>
        [
            .. lines
                .TrimEnd()
                .Split('\n')
                .Select(line => JsonSerializer.Deserialize<Located>(line, JsonSerializerOptions.Web)),
        ];

    private sealed record Located(string[] Tokens, int[][] Offsets);
}
