using System.Text.Json;

namespace Hmm.Benchmarks;

/// <summary>What tokenising, offsets and containers add to tagging, and whether memory grows with the rows.</summary>
internal static class Documents
{
    private const int SentencesEach = 10;

    public static void Run(Bench bench)
    {
        string model = bench.Data.Model("trigram");
        string columns = bench.Data.Words(4);
        var sentences = Corpus.Open(columns).Sentences().Select(sentence => Running(sentence.Tokens));
        string[] texts = [.. sentences.Chunk(SentencesEach).Select(chunk => string.Join(' ', chunk))];
        string[] inputs = [columns, .. Write(bench, "all", texts)];
        double[] times = Bench.Alternate(Bench.Runs, [.. inputs.Select(Timer)]);
        double[] rates = [.. inputs.Zip(times, (input, time) => Tokens(input) / time)];
        Bench.Heading("input", "time", "million tokens a second", "share of columns");
        foreach (var (index, name) in Enumerable.Index(["columns", "JSON Lines", "Parquet"]))
        {
            Bench.Row(name, Bench.Time(times[index]), $"{rates[index] / 1e6:F1}", $"{rates[index] / rates[0]:P0}");
        }

        Console.WriteLine();
        Bench.Heading("input", $"peak memory, {texts.Length} rows", $"{10 * texts.Length} rows");
        string[] large = Write(bench, "large", Enumerable.Repeat(texts, 10).SelectMany(all => all));
        foreach (var (name, few, many) in Enumerable.Zip(["JSON Lines", "Parquet"], inputs[1..], large))
        {
            Bench.Row(name, $"{Tag(few).PeakBytes >> 20} MB", $"{Tag(many).PeakBytes >> 20} MB");
        }

        Func<double> Timer(string input) => () => Tag(input).Seconds;

        Timed Tag(string input) =>
            Bench.Run(Bench.Hmm, "tag", "-m", model, input, "-o", Output(input), "--threads", "1");

        static string Output(string input) => Path.ChangeExtension(input, $"out{Path.GetExtension(input)}");

        static double Tokens(string input) => Corpus.Open(Output(input)).Sentences().Sum(one => one.Tokens.Count);
    }

    /// <summary>A sentence whose punctuation clings to its words, as the tokeniser finds it in running text.</summary>
    private static string Running(IReadOnlyList<string> tokens) =>
        string.Concat(tokens.Select(token => token is "." or "," or ";" or "?" or "!" ? token : $" {token}")).Trim();

    /// <returns>The texts as JSON Lines, and as Parquet.</returns>
    private static string[] Write(Bench bench, string name, IEnumerable<string> texts)
    {
        string[] paths = [bench[$"{name}.jsonl"], bench[$"{name}.parquet"]];
        File.WriteAllLines(paths[0], texts.Select((text, id) => JsonSerializer.Serialize(new { id, text })));
        var rows = Corpus.Open(paths[0]).Input.Blocks().Select(block => (block, block.Text));
        using var parquet = File.Create(paths[1]);
        Formats.Containers.CorpusOutput.Write(rows, parquet, "parquet", null);
        return paths;
    }
}
