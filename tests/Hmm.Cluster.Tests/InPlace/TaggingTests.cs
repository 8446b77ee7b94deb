using System.Text.RegularExpressions;
using Hmm.Contracts;

namespace Hmm.ClusterTests.InPlace;

/// <summary>Bulk tagging of files where they lie.</summary>
public sealed class TaggingTests(Place place) : IClassFixture<Place>
{
    private readonly string root = place.NewFolder();

    private Cluster Cluster => place.Cluster;

    [Fact]
    public void Each_input_gets_the_output_of_the_local_command_however_it_is_split()
    {
        string input = Corpora.Mixed($"{root}/in");
        Tool.Run("tag", "-m", place.Model, input, "-o", $"{root}/local/").Succeeded();

        var exit = Tag($"file://{input}", "-o", $"file://{root}/new/out/");

        exit.Succeeded();
        Corpora.AssertSealed($"{root}/local", Corpora.Contents($"{root}/new/out"));
        Assert.Matches(@"passing over ""README.md""(.|\n)*MB.* tokens a second", exit.Error);
        var job = Cluster.Job(IdIn(exit));
        Assert.InRange(job.Shards, 15, 60); // from ten files
        Assert.Equal(job.Bytes, job.BytesDone);
        Wait.Until(() => Directory.GetFiles(place.Store).Length == Cluster.Count("results WHERE key IS NOT NULL"));
    }

    [Theory]
    [InlineData("large.tsv", "out.txt.gz", "--to", "conllu")]
    [InlineData("*.tsv", "out.csv", "--to", "csv")]
    [InlineData("groups.parquet", "out.jsonl", "--nbest", "2")]
    [InlineData("rows.jsonl", "out.parquet", "--prefix", "p_")]
    [InlineData("**/small*", "out.txt", "--format", "lines")]
    public void One_output_is_that_of_the_local_command_whether_written_in_place_or_fetched(
        string glob,
        string name,
        params string[] options
    )
    {
        string input = Corpora.Mixed($"{root}/in");
        var depth = glob[..2] == "**" ? SearchOption.AllDirectories : SearchOption.TopDirectoryOnly;
        string[] files = Directory.GetFiles(input, Path.GetFileName(glob), depth);
        Tool.Run(["tag", "-m", place.Model, .. files.Order(), "-o", $"{root}/local.{name}", .. options]).Succeeded();

        Tag([$"file://{input}/{glob}", "-o", $"file://{root}/{name}", .. options]).Succeeded();
        Tag([$"file://{input}/{glob}", "-o", $"{root}/fetched.{name}", .. options]).Succeeded();

        Assert.All([name, $"fetched.{name}"], output => Assert.Equal(Hash($"local.{name}"), Hash(output)));
    }

    [Fact]
    public void Uploaded_files_get_their_outputs_in_place_too()
    {
        string input = Corpora.Mixed(place.Folder[Work.NewName()]);
        Tool.Run("tag", "-m", place.Model, input, "-o", $"{root}/local/").Succeeded();
        Tool.Run("tag", "-m", place.Model, Work.Dev, "-o", $"{root}/local.conllu").Succeeded();

        string id = Tag(input, "-o", $"file://{root}/out/", "--detach").Succeeded().Trim();
        Cluster.Hmm("jobs", "watch", id).Succeeded();
        Tag($"corpus:{Cluster.Upload(Work.Dev)}", "-o", $"file://{root}/dev.conllu").Succeeded();

        Corpora.AssertSealed($"{root}/local", Corpora.Contents($"{root}/out"));
        Assert.Equal(Hash("local.conllu"), Hash("dev.conllu"));
    }

    [Fact]
    public void Outputs_are_replaced_only_when_asked_and_inputs_never()
    {
        string input = Directory.CreateDirectory($"{root}/in").FullName;
        File.WriteAllText($"{input}/a.txt", "the dog\n");
        Directory.CreateDirectory($"{root}/out");
        File.WriteAllText($"{root}/out/a.txt", "mine");
        Directory.CreateSymbolicLink($"{root}/alias", input);

        Assert.Contains("--overwrite", Tag($"file://{input}", "-o", $"file://{root}/out").Failed());
        Assert.Equal("mine", File.ReadAllText($"{root}/out/a.txt"));
        Assert.All(["in/", "alias/", "in/a.txt"], to =>
            Assert.Contains("an input", Tag($"file://{input}", "-o", $"file://{root}/{to}", "--overwrite").Failed())
        );

        Assert.All(["alias/", "in/a.txt"], to =>
            Assert.Contains("an input", Tag(input, "-o", $"file://{root}/{to}", "--overwrite").Failed(2))
        );
        File.Copy(place.Model, $"{root}/model");
        Assert.Contains("is a model", Tag($"file://{input}", "-o", $"file://{root}/model", "--overwrite").Failed());
        Assert.Contains("cannot be written", Tag($"file://{input}", "-o", $"file://{root}/model/").Failed());
        Assert.Contains("s3://", Tag(input, "-o", "gs://ours/out/").Failed(2));

        Tag($"file://{input}", "-o", $"file://{root}/out", "--overwrite").Succeeded();
        Assert.StartsWith("the/DET", File.ReadAllText($"{root}/out/a.txt"));
        Assert.Equal("the dog\n", File.ReadAllText($"{input}/a.txt"));
    }

    [Fact]
    public void A_broken_row_is_named_by_its_line_and_a_retry_redoes_only_what_is_missing()
    {
        string input = Directory.CreateDirectory($"{root}/in").FullName;
        string[] rows = Corpora.Documents(14_000).Split('\n')[..^1];
        File.WriteAllText($"{input}/a.txt", "the dog\n");
        File.WriteAllLines($"{input}/b.jsonl", [.. rows[..12_344], "{broken", .. rows[12_345..]]);

        var failed = Tag($"file://{input}", "-o", $"file://{root}/out/");
        var skipping = Tag($"file://{input}", "-o", $"file://{root}/skipped/", "--skip-invalid");

        Assert.Contains($"file://{input}/b.jsonl:12345: ", failed.Failed());
        Assert.Equal(["a.txt"], Corpora.Contents($"{root}/out").Keys);
        Assert.EndsWith(":12345", Assert.Single(Regex.Matches(skipping.Error, @"skipped \S+b.jsonl:\d+")).Value);
        Tool.Run("tag", "-m", place.Model, input, "-o", $"{root}/local/", "--skip-invalid").Succeeded();
        Corpora.AssertSealed($"{root}/local", Corpora.Contents($"{root}/skipped"));

        var written = File.GetLastWriteTimeUtc($"{root}/out/a.txt");
        File.WriteAllLines($"{input}/b.jsonl", rows);
        Cluster.Hmm("jobs", "retry", $"{IdIn(failed)}").Succeeded();
        Cluster.Hmm("jobs", "watch", $"{IdIn(failed)}").Succeeded();
        Tool.Run("tag", "-m", place.Model, input, "-o", $"{root}/local/").Succeeded();
        Corpora.AssertSealed($"{root}/local", Corpora.Contents($"{root}/out"));
        Assert.Equal(written, File.GetLastWriteTimeUtc($"{root}/out/a.txt"));
    }

    [Fact]
    public void A_named_corpus_whose_file_has_changed_or_vanished_fails_the_job_by_that_name()
    {
        string name = Work.NewName();
        File.WriteAllText($"{root}/a.txt", "the dog\n");
        Cluster.Hmm("corpora", "push", name, $"file://{root}/a.txt").Succeeded();
        Assert.StartsWith("the/DET", Tag($"corpus:{name}").Succeeded());

        File.WriteAllText($"{root}/a.txt", "the cat\n");
        Assert.Contains($"{root}/a.txt: this file has changed", Tag($"corpus:{name}").Failed());
        File.Delete($"{root}/a.txt");
        Assert.Contains($"{root}/a.txt: this file has vanished", Tag($"corpus:{name}").Failed());
    }

    [Fact]
    public void Splits_of_one_file_are_not_read_in_two_encodings()
    {
        byte[] ascii = System.Text.Encoding.ASCII.GetBytes(Corpora.Columns(7_000));
        byte[] latin = [.. "caf"u8, 0xE9, .. "\tNOUN\n"u8];
        File.WriteAllBytes($"{root}/a.tsv", [.. ascii, .. "café\tNOUN\n\n"u8, .. ascii, .. ascii, .. latin]);
        string error = Tag($"file://{root}/a.tsv", "-o", $"file://{root}/out/").Failed();
        Assert.True(error.Contains("--encoding"), error);
        Assert.Contains($"a.tsv:{(3 * ascii.Count(unit => unit == '\n')) + 3}: ", error);
        Assert.False(File.Exists($"{root}/out/a.tsv"));
    }

    [Theory]
    [InlineData(1_500)] // past the first block, yet in the head that every split reads
    [InlineData(9_000)]
    public void A_return_by_itself_ends_a_line_in_every_split(int at)
    {
        string[] sentences = Corpora.Columns(20_000).Split("\n\n");
        sentences[at] = sentences[at].Replace('\n', '\r');
        File.WriteAllText($"{root}/a.tsv", string.Join("\n\n", sentences));
        Tool.Run("tag", "-m", place.Model, $"{root}/a.tsv", "-o", $"{root}/local").Succeeded();
        Tag($"file://{root}/a.tsv", "-o", $"file://{root}/out").Succeeded();
        Assert.Equal(Hash("local"), Hash("out"));

        File.AppendAllText($"{root}/a.tsv", "one\ttoo\tmany\n");
        string line = Regex.Match(Tool.Run("tag", "-m", place.Model, $"{root}/a.tsv").Error, @"a.tsv:\d+:").Value;
        Assert.Contains($"{root}/{line} ", Tag($"file://{root}/a.tsv").Failed());
    }

    [Fact]
    public void A_link_to_nothing_is_named_and_not_passed_over()
    {
        File.WriteAllText($"{root}/a.txt", "the dog\n");
        File.CreateSymbolicLink($"{root}/b.txt", $"{root}/gone");
        Assert.Contains($"{root}/b.txt: this is a link to nothing", Tag($"file://{root}/").Failed());
        Tag($"file://{root}/a*").Succeeded();
    }

    [Fact]
    public void A_retry_tags_again_an_input_that_changed_after_its_output_was_written()
    {
        Directory.CreateDirectory($"{root}/in");
        File.WriteAllText($"{root}/in/a.txt", "the dog\n");
        File.WriteAllText($"{root}/in/b.jsonl", Corpora.Documents(14_000) + "{broken\n");
        long id = IdIn(Tag($"file://{root}/in", "-o", $"file://{root}/out/", "--overwrite"));
        Assert.Equal(1, Cluster.Count($"job_files WHERE job_id = {id} AND is_written"));
        File.WriteAllText($"{root}/in/a.txt", "the cat\n");
        File.WriteAllText($"{root}/out/_SUCCESS", "");

        Cluster.Hmm("jobs", "retry", $"{id}").Succeeded();
        Cluster.Hmm("jobs", "watch", $"{id}").Failed();
        Assert.False(File.Exists($"{root}/out/_SUCCESS"));

        // The broken file can end that run before the changed one has had its turn.
        File.WriteAllText($"{root}/in/b.jsonl", Corpora.Documents(10));
        Cluster.Hmm("jobs", "retry", $"{id}").Succeeded();
        Cluster.Hmm("jobs", "watch", $"{id}").Succeeded();
        Assert.Contains("cat/", File.ReadAllText($"{root}/out/a.txt"));
    }

    [Fact]
    public void A_glob_of_annotations_brings_their_texts()
    {
        Directory.CreateDirectory($"{root}/in");
        Array.ForEach(["a.ann", "a.txt"], name => File.Copy(Standoff(name), $"{root}/in/{name}"));
        File.WriteAllText($"{root}/in/b.txt", "Not annotated.\n");
        Assert.Equal(Tool.Run("tag", "-m", place.Model, Standoff("a.ann")).Succeeded(), Tag($"file://{root}/in/*.ann").Succeeded());

        static string Standoff(string name) => Path.Join(Repository.Root, "tests/Inputs/tagged/standoff", name);
    }

    [Fact]
    public void A_program_can_name_addresses_in_the_job_itself()
    {
        File.WriteAllText($"{root}/a.txt", "the dog\n");
        var request = new TaggingRequest<TagOptions>("pos", $"file://{root}/*.txt") { Output = $"file://{root}/out/" };
        var job = Cluster.Ended(Cluster.Client.Post<JobInfo>("jobs/tag", request).Id);
        Assert.Equal((JobState.Succeeded, 2, 8, request.Output), (job.State, job.Tokens, job.Bytes, job.Output));
        Assert.Contains("Read its output there", Cluster.Hmm("jobs", "result", $"{job.Id}").Failed());
    }

    private static long IdIn(Exit exit) => long.Parse(Regex.Match(exit.Error, @"job (\d+):").Groups[1].Value, null);

    private string Hash(string name) => Corpora.Hash(File.ReadAllBytes($"{root}/{name}"));

    private Exit Tag(params string[] args) => Cluster.Hmm(["tag", "-m", "pos", .. args, .. Corpora.Small]);
}
