namespace Hmm.Benchmarks;

/// <summary>What word vectors cost on one thread: to make, against fastText, and to tag with.</summary>
internal static class VectorSpeed
{
    /// <summary>fastText's default. One is run, since each takes as long.</summary>
    private const int Epochs = 5;

    public static void Tagging(Bench bench)
    {
        if (VectorAccuracy.Raw is not { } raw)
        {
            return;
        }

        Bench.Run(Bench.Hmm, "vectors", "-m", bench["vectors"], raw);
        Bench.Heading("tagging", "without vectors", "with them", "share of the speed");
        foreach (string kind in (string[])["trigram", "crf"])
        {
            string with = bench[$"vectors.{kind}"];
            Bench.Run(Bench.Hmm, "train", "-m", with, "--kind", kind, "--vectors", bench["vectors"], bench.Data.Train);
            double[] times = Bench.Alternate(Bench.Runs, Timer(bench.Data.Model(kind)), Timer(with));
            Bench.Row(kind, Bench.Time(times[0]), Bench.Time(times[1]), $"{100 * times[0] / times[1]:F0}%");
        }

        Func<double> Timer(string model)
        {
            string[] tag = [Bench.Hmm, "tag", "-m", model, bench.Data.Words(4), "-o", bench["out"], "--threads", "1"];
            return () => Bench.Run(tag).Seconds;
        }
    }

    /// <summary>fastText is given the tokens that Hmm's tokeniser finds, ready-made.</summary>
    public static void AgainstFastText(Bench bench)
    {
        if (VectorAccuracy.Raw is not { } raw || !Bench.IsInstalled("fasttext"))
        {
            Console.WriteLine("Not measured: it needs the raw text, and fasttext on PATH.");
            return;
        }

        File.WriteAllLines(bench["raw"], Corpus.Open(raw).Sentences().Select(s => string.Join(' ', s.Tokens)));
        string[] skipGram = ["fasttext", "skipgram", "-input", bench["raw"], "-output", bench["ft"], "-thread", "1"];
        double setUp = Bench.CpuSeconds([.. skipGram, "-verbose", "0", "-epoch", "0"]);
        double epoch = Bench.CpuSeconds([.. skipGram, "-verbose", "0", "-epoch", "1"]) - setUp;
        double ours = Bench.CpuSeconds([Bench.Hmm, "vectors", "-m", bench["vectors"], raw, "--threads", "1"]);
        double theirs = setUp + (Epochs * epoch);
        Bench.Heading("fastText's reading and saving", "an epoch", "in all", "Hmm", "times as fast");
        Bench.Row(Bench.Time(setUp), Bench.Time(epoch), Bench.Time(theirs), Bench.Time(ours), $"{theirs / ours:F0}");
        VectorAccuracy.Compare(
            ("Hmm's", Tagger.Load(bench["vectors"])),
            ("fastText's, after one epoch", Tagger.LoadVectors(bench["ft.vec"]))
        );
    }
}
