namespace Hmm.Benchmarks;

/// <summary>One published Hmm, and the work on which it is timed against peers and against other builds.</summary>
/// <param name="folder">Where it was published, beside this harness.</param>
/// <param name="bench">The inputs and the scratch folder.</param>
internal sealed class Build(string folder, Bench bench)
{
    /// <summary>The numbers of states at which an EM round is timed.</summary>
    public static readonly int[] States = [17, 49, 256];

    private string Hmm => Published("hmm/hmm");

    public Func<double> Tagging(string kind, int passes)
    {
        var (model, words) = (Model(kind), bench.Data.Words(passes));
        return () => Bench.Run(Hmm, "tag", "-m", model, words, "-o", bench["out"], "--threads", "1").Seconds;
    }

    public Func<double> Counting(string corpus) =>
        () => Bench.Run(Hmm, "train", "-m", bench["out.hmm"], corpus, "--threads", "1").Seconds;

    public Func<double> EmRound(int states) =>
        () => Benchmarks.EmRound.MeasureWith(Published("harness/Hmm.Benchmarks"), states, bench.Data.TrainLines).Round;

    public Func<double> CrfTraining() => () => Train("crf", "--threads", "1").Seconds;

    public Func<double> OneSentence()
    {
        File.WriteAllText(bench["one"], "Janet will back the bill .\n");
        string model = Model("trigram");
        return () => Bench.Run(Hmm, "tag", "-m", model, bench["one"]).Seconds;
    }

    private string Published(string path) => Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "..", folder, path));

    /// <summary>Each build tags with a model of its own, since it may not read another's.</summary>
    private string Model(string kind)
    {
        _ = File.Exists(PathOf(kind)) ? null : Train(kind);
        return PathOf(kind);
    }

    private string PathOf(string kind) => bench[$"model.{folder}.{kind}"];

    private Timed Train(string kind, params string[] options) =>
        Bench.Run([Hmm, "train", "-m", PathOf(kind), "--kind", kind, bench.Data.Train, .. options]);
}
