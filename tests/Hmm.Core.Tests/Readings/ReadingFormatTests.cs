using System.Xml.Linq;
using Hmm.Core.Tests.Formats;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Readings;

public sealed class ReadingFormatTests
{
    private static readonly Tagger Levels = FromJson(
        """
        { "observe": ["x"], "start": { "low": 0.9, "high": 0.1 },
          "transitions": { "low": { "low": 0.9, "high": 0.1 }, "high": { "low": 0.1, "high": 0.9 } },
          "emissions": { "low": { "mean": [0], "variance": [1] }, "high": { "mean": [5], "variance": [1] } } }
        """
    );

    [Theory]
    [InlineData("when,x,y\n2020-01-01 10:00,1.5,2\n2020-01-01 10:01,,-3000\n")]
    [InlineData("x;y;when\r\n1,5;2;01.02.2020\r\nNA;-3.000;02.02.2020\r\n")]
    [InlineData("x,y\n\"1,5\",2\nNaN,-3e3\n")]
    [InlineData("\"x\",\"y\"\n\"1\",1.5,2\n\"2\",NA,-3000\n")]
    [InlineData("\"x\" \"y\"\n\"1\" 1.5 2\n\"2\" NA -3000\n")]
    [InlineData("Sensor 7,,\n\nx,y,note\n1.5,2,\"a, \"\"b\"\"\nc\"\n\n,-3000,\n")]
    [InlineData("X\tY\n1.5\t2\n\t-3000\n")]
    [InlineData("{\"x\": 1.5, \"y\": 2}\n{\"y\": -3000, \"x\": null}\n")]
    [InlineData("{\"x\": [1.5, null], \"y\": [2, -3000]}\n")]
    [InlineData("{\"readings\": [[1.5, 2], [null, -3000]]}\n")]
    [InlineData("{\"x\": 1.5, \"y\": 2, \"note\": \"\\\" NaN\"}\n{\"x\": NaN, \"y\": -3000, \"z\": -Infinity}\n")]
    [InlineData("[\n {\"x\": 1.5, \"y\": 2},\n {\"x\": NaN, \"y\": -3000}\n]\n")]
    [InlineData("{\"x\": [1.5, NaN], \"y\": [2, -3000]}\n")]
    [InlineData("{\"readings\": [[1.5, 2], [NaN, -3000]]}\n")]
    [InlineData("{\"readings\": [[\"1.5\", 2], [\"NA\", -3000]]}\n")]
    [InlineData("# x y\n1.5e+00 2.0e+00\nnan -3.0e+03\n")]
    [InlineData("# Sensor 7\n# x,y\n1.5,2\nnan,-3000\n")]
    [InlineData("# Sensor 7, roof\nx,y\n1.5,2\n,-3000\n")]
    [InlineData("#x\ty\n1.5\t2\nNA\t-3000\n")]
    [InlineData("#,x,y\n1,1.5,2\n2,,-3000\n")]
    [InlineData("kind,x,y\nTotal,1.5,2\nTotal,,-3000\n")]
    public void Tables_are_read_as_programs_write_them(string text) =>
        Assert.Equal([[1.5, 2], [null, -3000]], Assert.Single(Files.Of(text).Readings(["x", "y"])).Readings);

    [Theory]
    [InlineData("x,y\n1.5,2\n2.5,warm\n", "x,y", ":3: \"warm\" in the column \"y\" is no number")]
    [InlineData("x,y\n1.5,2\n1e999,2\n", "x,y", ":3: \"1e999\" in the column \"x\" is infinite")]
    [InlineData("x,y\n\"1,234\",2\n\"2,345\",3\n", "x", "may have a decimal comma")]
    [InlineData("x,y\n1.5,2\n1.5,2\n2.5\n", "x", ":4: expected 2 cells and found 1")]
    [InlineData("x,y\n1.5,2\n", "x,z", "there is no column \"z\"")]
    [InlineData("x,y\n1.5,2\n", "y..x", "Turn the run round")]
    [InlineData("day,x\n1,1.5\n2,2.5\nTotal,4.0\n\n", "x", ":4: this last row seems to hold totals")]
    [InlineData("{\"x\": 1.5}\n{\"x\": -Infinity}\n", "x", ":2: \"-Inf\" in the column \"x\" is no number")]
    [InlineData("{\"readings\": [[1, 2], [3, \"warm\"]]}\n", "x,y", ":1: in row 2, \"warm\" in the column \"y\" is no")]
    [InlineData("{\"x\": [1, 2], \"y\": [3]}\n", "x,y", "differ in length")]
    [InlineData("{\"x\": [1, 2]}\n", "x,y", "there is no list \"y\"")]
    public void A_fault_is_named_with_its_row_and_column(string text, string observe, string message) =>
        Assert.Contains(
            message,
            Assert.ThrowsAny<HmmException>(() => Files.Of(text).Readings(observe.Split(',')).ToList()).Message
        );

    [Theory]
    [InlineData("reading,state\n20.1,a\n20.7,a\n24.2,b\n")]
    [InlineData("20.1\ta\n20.7\ta\n24.2\tb\n")]
    public void Numbers_are_not_taken_for_words(string text) =>
        Assert.Contains("`observe`", Assert.ThrowsAny<HmmException>(() => Tagger.Train(Files.Of(text))).Message);

    [Fact]
    public void Every_number_is_read_to_its_last_bit()
    {
        var random = new Random(1);
        double Next(int i) => Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, i % 9), i % 16);
        double[] numbers = [.. Enumerable.Range(0, 2000).Select(Next)];
        string text = "x\n" + string.Concat(numbers.Select(number => FormattableString.Invariant($"{number:R}\n")));

        Assert.Equal(numbers, Files.Of(text).Readings(["x"]).Single().Readings.Select(row => row[0].Value));
    }

    [Theory]
    [InlineData("x\n1\n-999.0\n")]
    [InlineData("{\"x\": [1, -999.0]}\n")]
    public void A_number_may_stand_for_a_missing_one(string text) =>
        Assert.Equal([[1], [null]], Files.Of(text, new() { Missing = "-999" }).Readings(["x"]).Single().Readings);

    [Fact]
    public void A_models_missing_number_holds_for_rows_that_a_program_gives()
    {
        var table = Files.Of("x,state\n1,a\n2,a\n-999,a\n8,b\n9,b\n", new() { Missing = "-999" });
        var model = Tagger.Train(table, new TrainOptions { Observe = ["x"] }).Reloaded();

        Assert.Equal(
            model.Score(Sentence.FromReadings([[1], [double.NaN]])),
            model.Score(Sentence.FromReadings([[1], [-999]]))
        );
    }

    [Fact]
    public void Semicolons_show_a_decimal_comma_that_the_first_rows_lack() =>
        Assert.Equal(
            33.125,
            Files.Of($"x;y\n{Files.Repeat("21;0\n", 400)}33,125;0\n").Readings(["x"]).Single().Readings[^1][0]
        );

    [Fact]
    public void A_comment_above_bare_numbers_is_no_header() =>
        Assert.Equal(
            [[1.5, 2], [2.5, 3]],
            Files.Of("# logged on the roof\n1.5 2\n2.5 3\n").Readings(["1", "2"]).Single().Readings
        );

    [Fact]
    public void Readings_convert_to_segments_alone()
    {
        var table = Files.Of("x,state\n0.1,a\n0.2,a\n5.2,b\n");

        Assert.Equal("f\t0\t2\ta\nf\t2\t3\tb\n", table.Convert("segments"));
        Assert.Contains("only `to` segments", Assert.ThrowsAny<HmmException>(() => table.Convert("jsonl")).Message);
    }

    [Fact]
    public void Python_NaN_is_written_back_as_it_came() =>
        Assert.StartsWith(
            "{\"x\": [5.5, NaN],\"tags\":[\"high\",\"high\"]",
            Levels.Tagged(Files.Of("{\"x\": [5.5, NaN]}\n"))
        );

    [Theory]
    [InlineData("x,state\n0.1,low\n5.2,low\n", null, "x,state,predicted\n0.1,low,low\n5.2,low,high\n")]
    [InlineData("x;predicted\r\n0,1;a\r\n", null, "x;predicted;predicted2\r\n0,1;a;low\r\n")]
    [InlineData("{\"x\": 5.5}\n", null, "{\"x\": 5.5,\"predicted\":\"high\"}\n")]
    [InlineData("session,x\na,0\na,5\na,5\nb,5\nb,5\n", "segments", "a\t0\t1\tlow\na\t1\t3\thigh\nb\t0\t2\thigh\n")]
    [InlineData("when,x\nnoon,5.5\n", "csv", "when,x,predicted\nnoon,5.5,high\n")]
    [InlineData("session;x\na;5,5\na;5\n", "csv", "sequence,x,predicted\na,5.5,high\na,5,high\n")]
    public void Tagging_adds_a_column_and_replaces_none(string text, string? to, string tagged) =>
        Assert.Equal(tagged, Levels.Tagged(Files.Of(text), to));

    [Fact]
    public void Readings_are_not_written_in_a_format_of_words() =>
        Assert.Contains(
            "not readings",
            Assert.ThrowsAny<HmmException>(() => Levels.Tagged(Files.Of("x\n0.5\n"), "slash")).Message
        );

    [Fact]
    public void Filtering_a_pipe_does_not_depend_on_how_its_rows_arrive()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 300).Select(i => $"g{i / 7},{random.Next(1, 5)}\n");
        byte[] bytes = System.Text.Encoding.UTF8.GetBytes($"g,x\n{string.Concat(rows)}");
        var reading = new CorpusOptions { SequenceColumn = "g" };
        var filter = new TagOptions { Decoder = Decoding.Filter };
        var expected = Files.Of(bytes, reading).Readings(["x"]).SelectMany(one => Levels.Tag(one, filter).Tags);
        string piped = Levels.Tagged(Files.Piped(bytes, 1, reading with { Live = true }), null, filter);

        Assert.Equal(expected, piped.Split('\n')[1..^1].Select(line => line.Split(',')[2]));
    }

    [Fact]
    public void Filtering_rows_gives_the_marginals_that_are_asked_for()
    {
        var filter = new TagOptions { Decoder = Decoding.Filter, Marginals = true };
        Assert.Contains("\"marginals\"", Levels.Tagged(Files.Of("g,x\na,1\na,4\n"), null, filter));
    }

    [Theory]
    [InlineData(">a title\nacg\nTN\n\n>empty\n>b\r\nGG\r\n", "A C G T N|G G")]
    [InlineData(";comment\n>protein\nMKNLEFIPQMKNLEFIPQMKN*\n", "M K N L E F I P Q M K N L E F I P Q M K N *")]
    public void FASTA_has_a_sequence_a_record(string text, string read) =>
        Assert.Equal(read, string.Join('|', Files.Of(text).Sentences().Select(one => string.Join(' ', one.Tokens))));

    [Fact]
    public void The_plot_has_a_band_for_each_run_and_a_gap_for_a_missing_value()
    {
        var svg = XElement.Parse(Levels.Explain(Sentence.FromReadings([[0], [double.NaN], [0], [5]])));

        Assert.Equal(2, svg.Elements().Count(shape => (string)shape.Attribute("rx") == "0"));
        Assert.Equal(2, svg.Elements().Attributes("d").Single().Value.Count(letter => letter == 'M'));
    }
}
