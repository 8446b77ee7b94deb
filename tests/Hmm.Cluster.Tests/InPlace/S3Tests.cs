using System.Text;
using Hmm.Contracts;

namespace Hmm.ClusterTests.InPlace;

/// <summary>Inputs, outputs and the store on a real S3 server.</summary>
[Collection(Services.Collection)]
[Trait("Category", "S3")]
public sealed class S3Tests(S3Server s3) : IClassFixture<S3Server>, IDisposable
{
    private readonly TemporaryFolder folder = new();

    private string Model => folder["pos.hmm"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Workers_give_the_local_bytes_through_slow_downs_errors_and_cut_answers_and_leave_nothing_behind()
    {
        using var proxy = new FlakyProxy(s3.Url);
        string[] settings = [.. s3.Settings(proxy.Url), "Hmm__Allow=s3://ours", "Hmm__Store=s3://ours/store"];
        using var cluster = Cluster.Distributed(workers: 2, settings);
        string input = Corpora.Mixed(folder["in"]);
        s3.PutAll(input, "mixed/");
        Tool.Run("train", "-m", Model, $"{input}/crlf.tsv", $"{input}/large.tsv").Succeeded();
        Tool.Run("tag", "-m", Model, input, "-o", folder["local/"]).Succeeded();
        foreach (string left in (string[])["out/large.tsv", $"store/hmm-{cluster.Sql("TABLE cluster")[0]}-0-0"])
        {
            s3.Begin(left);
        }

        cluster.Hmm(["train", "-m", "pos", "s3://ours/mixed/*.tsv", .. Corpora.Small]).Succeeded();
        cluster.Hmm(["tag", "-m", "pos", "s3://ours/mixed", "-o", "s3://ours/out/", .. Corpora.Small]).Succeeded();

        Assert.Equal(File.ReadAllBytes(Model), cluster.Result(1));
        Corpora.AssertSealed(folder["local"], s3.Contents("out/"));
        Assert.Equal(["500 InternalError", "503 SlowDown", "cut"], proxy.Faults.Keys.Order());
        Wait.Until(() => s3.Keys("store/").Count + s3.Unfinished().Count == 0);

        // An undisturbed job leaves alone whoever writes there next, even as it is deleted.
        cluster.Hmm("tag", "-m", "pos", Work.Dev, "-o", "s3://ours/one.conllu").Succeeded();
        s3.Begin("one.conllu");
        cluster.Hmm("jobs", "delete", "3").Succeeded();
        s3.Abort(Assert.Single(s3.Unfinished()));

        cluster.Hmm("corpora", "push", "named", "s3://ours/mixed/deep/er/").Succeeded();
        s3.Put("mixed/deep/er/small & odd%20.txt", "The cat runs .\n"u8.ToArray());
        Assert.Contains("odd%20.txt: this file has changed", cluster.Hmm("tag", "-m", "pos", "corpus:named").Failed());
        s3.Put("late/a.txt", []);
        cluster.Hmm("corpora", "push", "late", "s3://ours/late/").Succeeded();
        s3.Put("late/a.txt", "The cat runs .\n"u8.ToArray());
        Assert.Contains("a.txt: this file has changed", cluster.Hmm("tag", "-m", "pos", "corpus:late").Failed());
        Assert.Contains("--allow", cluster.Hmm("tag", "-m", "pos", "s3://ours-too/a").Failed());
        string told = string.Concat(cluster.Workers.Append(cluster.Coordinator).Select(host => host.Log));
        Assert.DoesNotContain(s3.Secret, told + cluster.Sql("SELECT string_agg(jobs::text, '') FROM jobs")[0]);
        Assert.Equal(JobState.Failed, cluster.Job(4).State);
    }

    [Fact]
    public void A_local_command_reads_over_a_thousand_keys_of_any_spelling_and_writes_in_parts()
    {
        string[] odd = ["a b+c", "é/日本", "q?x=1&y#z", "per%2Fcent", "semi;colon'\"<>", "bell\u0007", "back\\slash"];
        string[] names = [.. odd, .. Enumerable.Range(0, 1001).Select(i => $"{i}")];
        foreach (var (index, name) in names.Index())
        {
            s3.Put($"many/{name}", Encoding.UTF8.GetBytes($"w{index} x\n"));
        }

        s3.Put("many/empty", []);
        var lines = names.Index().OrderBy(key => key.Item, StringComparer.Ordinal).Select(key => $"w{key.Index} x\n");
        Assert.Equal(string.Concat(lines), Local("convert", "s3://ours/many/", "--to", "lines").Succeeded());

        s3.Put("star/a*c", "one\n"u8.ToArray());
        s3.Put("star/abc", "dog\tVERB\n"u8.ToArray());
        Assert.Equal("one\n", Local("convert", "s3://ours/star/a*c", "--to", "lines").Succeeded());

        Local("train", "-m", "s3://ours/pos.hmm", Work.Train, "--shard-size", "500").Succeeded();
        Assert.Equal(Work.CountModel, s3.Get("pos.hmm"));
        Assert.Contains("trigram", Local("inspect", "s3://ours/pos.hmm").Succeeded());
        string text = folder.Write("large.jsonl", Corpora.Documents(40_000));
        File.WriteAllBytes(Model, Work.CountModel);
        string dog = folder.Write("dog.txt", "the dog\n");
        Assert.Contains("dog/VERB", Local("tag", "-m", Model, dog, "--lexicon", "s3://ours/star/abc").Succeeded());
        Tool.Run("tag", "-m", Model, text, "-o", folder["local/"]).Succeeded();
        Local("tag", "-m", "s3://ours/pos.hmm", text, "-o", "s3://ours/parts/").Succeeded();
        Corpora.AssertSealed(folder["local"], s3.Contents("parts/"));
        Assert.InRange(new FileInfo(folder["local/large.jsonl"]).Length, 9 << 20, 99 << 20);

        Assert.Contains("an input", Local("tag", "-m", Model, "s3://ours/parts/", "-o", "s3://ours/parts/").Failed(2));
        Assert.Contains("s3://ours/nosuch: there is no such file", Local("inspect", "s3://ours/nosuch").Failed());
    }

    private Exit Local(params string[] args)
    {
        var start = Tool.StartInfo(args);
        Array.ForEach(s3.Settings(), setting => start.Environment[setting.Split('=')[0]] = setting.Split('=')[1]);
        return Tool.Run(start);
    }
}
