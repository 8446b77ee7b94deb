namespace Hmm.Benchmarks;

/// <summary>One published Hmm, and the work on which it is timed against peers and against other builds.</summary>
/// <param name="folder">Where it was published, beside this harness.</param>
/// <param name="bench">The inputs and the scratch folder.</param>
internal sealed class Build(string folder, Bench bench)
{
    /// <summary>The numbers of states at which an EM round is timed.</summary>
    public static readonly int[] States = [17, 49, 256];

    private string Hmm => Published("hmm/hmm");

    /// <summary>A round is the difference between a long and a short run, so it has all that the process does.</summary>
    public static double Round(Func<int, double> run, int rounds)
    {
        const int Few = 3;
        return (run(Few + rounds) - run(Few)) / rounds;
    }

    public Func<OneCore, double> Tagging(string kind, int passes)
    {
        var (model, words) = (Model(kind), bench.Data.Words(passes));
        return core => core.Run(Hmm, "tag", "-m", model, words, "-o", bench["out"]).Seconds;
    }

    public Func<OneCore, double> Counting(string corpus) =>
        core => core.Run(Hmm, "train", "-m", bench["out.hmm"], corpus).Seconds;

    public Func<OneCore, double> EmRound(int states)
    {
        string[] text = [bench.Data.TrainLines, "--format", "lines"];
        string[] em =
        [
            Hmm,
            "em",
            "-m",
            bench["out.hmm"],
            .. text,
            "--states",
            $"{states}",
            "--plain",
            "--tolerance",
            "0",
        ];
        int rounds =
            states < 30 ? 150
            : states < 100 ? 50
            : 4;
        return core => Round(count => core.Run([.. em, "--iterations", $"{count}"]).Seconds, rounds);
    }

    public Func<OneCore, double> CrfTraining()
    {
        string[] train = Training("crf");
        return core => core.Run(train).Seconds;
    }

    public Func<OneCore, double> OneSentence()
    {
        File.WriteAllText(bench["one"], "Janet will back the bill .\n");
        string model = Model("trigram");
        return core => core.Run(Hmm, "tag", "-m", model, bench["one"]).Seconds;
    }

    private string Published(string path) => Path.GetFullPath(Path.Join(AppContext.BaseDirectory, "..", folder, path));

    /// <summary>Each build tags with a model of its own, since it may not read another's.</summary>
    private string Model(string kind)
    {
        _ = File.Exists(PathOf(kind)) ? null : Bench.Run(Training(kind));
        return PathOf(kind);
    }

    private string PathOf(string kind) => bench[$"model.{folder}.{kind}"];

    private string[] Training(string kind) => [Hmm, "train", "-m", PathOf(kind), "--kind", kind, bench.Data.Train];
}
