namespace Hmm.Benchmarks;

/// <summary>This build against that of another commit, on every row of <see cref="Peers"/>.</summary>
internal static class Commits
{
    /// <summary>Where run.sh publishes the other commit.</summary>
    private const string Folder = "commit";

    public static void Run(Bench bench)
    {
        var (other, ours) = (new Build(Folder, bench), new Build("", bench));
        Bench.Heading("work", "that commit", "this build", "change in time");
        Compare("trigram tagging", build => build.Tagging("trigram", passes: 4));
        Compare("one pass of trigram tagging", build => build.Tagging("trigram", passes: 1));
        Compare("counting 10M tokens", build => build.Counting(bench.Data.Generated(10_000_000)));
        foreach (int states in Build.States)
        {
            Compare($"an EM round at {states} states", build => build.EmRound(states));
        }

        Compare("CRF training", build => build.CrfTraining());
        Compare("CRF tagging", build => build.Tagging("crf", passes: 4));
        Compare("one pass of CRF tagging", build => build.Tagging("crf", passes: 1));
        Compare("one sentence, start to exit", build => build.OneSentence(), runs: 21);

        void Compare(string work, Func<Build, Func<OneCore, double>> timer, int runs = 0)
        {
            if (!Bench.Wants(work))
            {
                return;
            }

            var (theirs, own, core) = (timer(other), timer(ours), OneCore.Each[0]);
            double[] times = Bench.Alternate(Math.Max(runs, Bench.Runs), () => theirs(core), () => own(core));
            Bench.Row(work, Bench.Time(times[0]), Bench.Time(times[1]), $"{(times[1] / times[0]) - 1:+0.0%;-0.0%}");
        }
    }
}
