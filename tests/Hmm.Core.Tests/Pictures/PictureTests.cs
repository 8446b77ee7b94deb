using System.Xml.Linq;
using Hmm.Pictures;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Pictures;

public class PictureTests
{
    public static TheoryData<ExplainView> Views { get; } = [.. Enum.GetValues<ExplainView>()];

    [Fact]
    public void The_trellis_holds_the_textbooks_cells()
    {
        var table = TrellisPicture.Table(Explanation.Of(Textbook("two-state.json").Model, Parse("x y x"), null));
        Assert.Equal(
            [
                ["", "x", "y", "x"],
                ["A", "0.54 *", "0.0378", "0.04666 *"],
                ["B", "0.08", "0.13 *", "0.01555"],
            ],
            table
        );
    }

    [Fact]
    public void The_network_shows_every_factor_of_the_joint() =>
        Assert.Equal(
            ["0.3", "0.2", "0.3", "0.4", "0.4"],
            Texts(Textbook("flour.json").Explain(Parse("flour pan"), ExplainView.Network))
                .Where(text => text.StartsWith("0.", StringComparison.Ordinal))
        );

    [Theory]
    [MemberData(nameof(Views))]
    public void Words_and_tags_stay_text(ExplainView view)
    {
        string[] words = ["<&\">", "</svg><script>", "שלום", "a\u0001\uFFFF", new('x', 500)];
        var sentence = new Sentence(words, ["<b>", "&", "]]>", "T", "T"]);
        string svg = Tagger.Train(Corpus.From([sentence])).Explain(sentence, view);
        Assert.Subset(
            Texts(svg).ToHashSet(),
            new HashSet<string> { "<&\">", "</svg><script>", "שלום", "<b>", "]]>", new string('x', 21) + "…" }
        );
        Assert.Subset(
            new HashSet<string> { "svg", "title", "rect", "path", "text" },
            XDocument.Parse(svg).Descendants().Select(e => e.Name.LocalName).ToHashSet()
        );
    }

    [Fact]
    public void With_many_tags_only_those_that_matter_are_shown()
    {
        var model = Tagger.Learn(Samples, new EmOptions { States = 49, Iterations = 0 });
        var found = Explanation.Of(model.Model, Parse("The dog runs ."), null);
        Assert.Equal(13, TrellisPicture.Table(found).Count());
        Assert.Equal(4, TrellisPicture.Table(found).SelectMany(row => row).Count(cell => cell.EndsWith('*')));
    }

    private static IEnumerable<string> Texts(string svg) =>
        XDocument
            .Parse(svg)
            .Descendants()
            .Where(element => element.Name.LocalName == "text")
            .Select(text => text.Nodes().OfType<XText>().First().Value);
}
