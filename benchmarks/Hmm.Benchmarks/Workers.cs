using Hmm.Storage;
using static Hmm.Benchmarks.Scaling;

namespace Hmm.Benchmarks;

/// <summary>Jobs on generated text in place, from submission to result, on two workers of one thread each.</summary>
internal static class Workers
{
    private const int Files = 10;

    /// <summary>What Postgres holds, apart from the models' files and parameter tables.</summary>
    private const string DatabaseBytes = """
        SELECT sum(pg_total_relation_size(relid)) FROM pg_stat_user_tables
        WHERE relname NOT IN ('model_files', 'transitions', 'emissions', 'weights')
        """;

    public static void InFolder(Bench bench) => Compare(bench, $"file://{bench["shared"]}", rounds: true);

    public static void OnS3(Bench bench)
    {
        Console.Write(Cluster.HasS3 ? "" : "SeaweedFS's weed is not on PATH or in WEED, so this is not measured.\n");
        if (Cluster.HasS3)
        {
            Compare(bench, "s3://bench", rounds: false);
        }
    }

    /// <summary>A billion tokens: ten files, each a link to the same hundred million.</summary>
    public static void Large(Bench bench)
    {
        string place = $"file://{bench["shared"]}";
        using var cluster = Started(bench, place);
        if (cluster is null)
        {
            return;
        }

        string text = Address.Parse(Put(bench, place, 100 * Million)).Path;
        Directory.CreateDirectory(bench["shared/large"]);
        Enumerable.Range(0, Files).ToList().ForEach(i => File.CreateSymbolicLink(bench[$"shared/large/{i}"], text));
        double before = cluster.Sql(DatabaseBytes);
        Bench.Heading("1B tokens", "workers' CPU", "the rest's", "largest process so far", "Postgres's growth");
        Report("counting", "train", "-m", "large", $"{place}/large/");
        Report("tagging", "tag", "-m", "pos", $"{place}/large/", "-o", $"{place}/tagged/");

        void Report(string work, params string[] command)
        {
            var (workers, others) = (cluster.WorkerSeconds, cluster.OtherSeconds);
            cluster.Run(command);
            (workers, others) = (cluster.WorkerSeconds - workers, cluster.OtherSeconds - others);
            Bench.Row(
                work,
                Bench.Time(workers),
                $"1/{workers / others:F1} of that",
                $"{cluster.PeakBytes >> 20} MB",
                $"{100 * (cluster.Sql(DatabaseBytes) - before) / Files / new FileInfo(text).Length:F3}% of the corpus"
            );
        }
    }

    /// <summary>Copies generated text to a place.</summary>
    /// <returns>Its address.</returns>
    public static string Put(Bench bench, string place, long tokens)
    {
        var address = Address.Parse($"{place}/{tokens}.tsv");
        if (FileSystem.Of(address).Find(address) is null)
        {
            using var text = File.OpenRead(bench.Data.Generated(tokens));
            using var draft = FileSystem.Of(address).Create(address, "bench");
            text.CopyTo(draft);
            draft.Commit();
        }

        return $"{address}";
    }

    private static void Compare(Bench bench, string place, bool rounds)
    {
        using var cluster = Started(bench, place);
        if (cluster is null)
        {
            return;
        }

        string text = Put(bench, place, 100 * Million);
        Bench.Heading("work", "two threads", "two workers", "share", "workers' CPU", "the rest's", "largest process");
        if (rounds)
        {
            string[] crf = ["train", "--kind", "crf", "--iterations", "30", Put(bench, place, Million)];
            Row("CRF training, 30 rounds on 1M tokens", run => run.Seconds, crf);
        }

        Row("counting 100M tokens", run => run.Seconds, "train", text);
        Row("tagging 100M tokens", run => run.Seconds, "tag", text, "-o", $"{place}/out.tsv", "--overwrite");
        if (rounds)
        {
            string[] em = [.. Em, "8", Put(bench, place, 20 * Million)];
            Row("an EM round at 49 states, 20M tokens", run => run.RoundSeconds, em);
        }

        void Row(string work, Func<Timed, double> time, params string[] command)
        {
            var (name, file) = command[0] == "tag" ? ("pos", Tagger(bench)) : ("trained", bench["trained"]);
            var (workers, others) = (0.0, 0.0);
            double[] times = Bench.Alternate(Bench.Runs, OnThreads, OnWorkers);
            Bench.Row(
                work,
                Bench.Time(times[0]),
                Bench.Time(times[1]),
                $"{100 * times[0] / times[1]:F0}%",
                Bench.Time(workers / Bench.Runs),
                $"1/{workers / others:F1} of that",
                $"{cluster.PeakBytes >> 20} MB"
            );

            double OnThreads() => time(Bench.Run([Bench.Hmm, .. command, "-m", file, "--threads", "2"]));

            double OnWorkers()
            {
                (workers, others) = (workers - cluster.WorkerSeconds, others - cluster.OtherSeconds);
                var run = cluster.Run([.. command, "-m", name]);
                (workers, others) = (workers + cluster.WorkerSeconds, others + cluster.OtherSeconds);
                return time(run);
            }
        }
    }

    private static string Tagger(Bench bench) => bench.Data.Model("trigram", bench.Data.Generated(Million));

    /// <summary>A host that has just started is still compiling, so each takes some small jobs first.</summary>
    private static Cluster? Started(Bench bench, string place)
    {
        if (Cluster.Start(place) is not { } cluster)
        {
            return null;
        }

        cluster.AddWorker();
        cluster.AddWorker();
        cluster.Run("models", "push", "pos", Tagger(bench));
        string[] small = [Put(bench, place, Million), "--shard-size", "20000"];
        cluster.Run(["em", "-m", "warm", "--states", "2", "--iterations", "5", "--tolerance", "0", .. small]);
        cluster.Run(["train", "-m", "warm", .. small]);
        cluster.Run(["tag", "-m", "pos", "-o", $"{place}/warm.tsv", "--overwrite", .. small]);
        return cluster;
    }
}
