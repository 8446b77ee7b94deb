using System.Text.RegularExpressions;
using Hmm.ClusterTests;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hmm.WebTests;

public sealed class ConsoleTests(Site site, Chromium chromium) : ConsoleVisit(site, chromium)
{
    [Fact]
    public async Task An_uploaded_corpus_becomes_a_model_that_tags_typed_text_and_a_whole_file()
    {
        await Unlocked("jobs");
        await Upload(Repository.Sample("entities-train.txt"), "entities");
        await Train("ner");
        await Link("Try this model").ClickAsync();
        await Page.GetByRole(AriaRole.Textbox).FillAsync("Maria Okafor left Bergen.");

        await Expect(Page.Locator(".token .tag")).ToHaveTextAsync(["B-PER", "I-PER", "O", "B-LOC", "O"]);
        await Expect(Page.Locator("mark > b")).ToHaveTextAsync(["PER", "LOC"]);
        await Page.Locator(".token", new() { HasText = "Bergen" }).PressAsync("Enter");
        await Expect(Page.Locator(".alternatives dt").First).ToHaveTextAsync("B-LOC");
        await Expect(Page.Locator("img.trellis")).ToHaveJSPropertyAsync("complete", true);
        Assert.True(await Page.Locator("img.trellis").EvaluateAsync<int>("image => image.naturalWidth") > 0);

        await Link("Jobs").ClickAsync();
        await Upload(Folder.Write("story.txt", "Maria Okafor left Bergen .\n"), "story");
        await Choose(("job", "tag"), ("tagger", "ner"), ("to", "brackets"));
        await Button("Start").ClickAsync();
        await Expect(Page.Locator("pre")).ToContainTextAsync("[PER Maria Okafor] left [LOC Bergen] .");
        var download = await Page.RunAndWaitForDownloadAsync(() => Button("Download").ClickAsync());
        Assert.Equal(
            "[PER Maria Okafor] left [LOC Bergen] .\n",
            await File.ReadAllTextAsync(await download.PathAsync())
        );
    }

    [Fact]
    public async Task Markup_in_a_corpus_is_shown_as_text()
    {
        const string Tag = "<script>alert(1)</script>";
        await Unlocked("jobs");
        await Upload(
            Folder.Write(
                "markup.jsonl",
                $$"""{"tokens": ["run", "<img/src=x/onerror=alert(2)>"], "tags": ["{{Tag}}", "X"]}"""
            ),
            "markup"
        );
        await Train("markup");
        await Link("Try this model").ClickAsync();
        await Page.GetByRole(AriaRole.Textbox).FillAsync("run");
        await Expect(Page.Locator(".token .tag")).ToHaveTextAsync([Tag]);

        await Link("Models").ClickAsync();
        await Link("markup").ClickAsync();
        await Expect(Page.Locator(".heat th[scope=row]")).ToHaveTextAsync(["⟨start⟩", Tag, "X"]);

        await Link("Jobs").ClickAsync();
        await Choose(("job", "tag"), ("tagger", "markup"));
        await Page.Locator("[name=corpus]").SelectOptionAsync(new SelectOptionValue { Label = "markup · 2 tokens" });
        await Button("Start").ClickAsync();
        await Expect(Page.Locator("pre")).ToContainTextAsync("<img/src=x/onerror=alert(2)>");
        await Expect(Page.Locator("main script, main img")).ToHaveCountAsync(0);
        Assert.Contains(
            "default-src 'none'",
            (await Site.Http.GetAsync("/")).Headers.GetValues("Content-Security-Policy").Single()
        );
    }

    [Fact]
    public async Task A_running_job_draws_its_curve_and_can_be_cancelled_and_retried()
    {
        await Unlocked("jobs");
        await Upload(Repository.Sample("train.conllu"), "endless");
        await Choose(("job", "em"));
        await Page.GetByLabel("Model name").FillAsync("endless");
        await Page.GetByLabel("Most iterations").FillAsync("100000");
        await Page.GetByLabel("Tolerance").FillAsync("0");
        await Button("Start").ClickAsync();

        await Expect(Page.Locator(".curve")).ToBeVisibleAsync();
        await Expect(Page.Locator("h2", new() { HasText = "Objective" })).ToBeVisibleAsync();
        await Expect(Page.Locator(".curve"))
            .Not.ToHaveAttributeAsync("aria-label", await Page.Locator(".curve").GetAttributeAsync("aria-label"));
        await Button("Cancel").ClickAsync();
        await Expect(Page.Locator("h1 .badge")).ToHaveTextAsync("cancelled");
        await Button("Retry").ClickAsync();
        await Button("Cancel").ClickAsync();
        await Expect(Page.Locator("h1 .badge")).ToHaveTextAsync("cancelled");
    }

    [Fact]
    public async Task A_model_is_rolled_back_and_promoted_again()
    {
        await Site.Push("versions", "bigram");
        await Site.Push("versions", "crf");
        await Unlocked("models/versions");
        await Expect(Page.Locator(".heat td.negative").First).ToBeVisibleAsync();

        await Button("Roll back").ClickAsync();
        await Expect(Page.GetByText("Version 1 is served.")).ToBeVisibleAsync();
        await Expect(Page.GetByText("The chance, in percent")).ToBeVisibleAsync();
        await Button("Promote").ClickAsync();
        await Expect(Page.GetByText("Version 2 is served.")).ToBeVisibleAsync();
    }

    [Theory]
    [InlineData("wrong")]
    [InlineData(Site.TagKey)]
    public async Task Only_the_full_key_opens_the_console_until_it_is_forgotten(string other)
    {
        Page = await Chromium.Open($"{Site.Url}/#/workers");
        await GiveKey(other);
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("not the server’s full key");
        await GiveKey(Site.Key);
        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await Button("Forget key").ClickAsync();
        await Expect(Page.GetByLabel("API key")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task A_refused_upload_says_where_the_file_is_wrong()
    {
        await Unlocked("jobs");
        await Page.GetByLabel("Files", new() { Exact = true })
            .SetInputFilesAsync(Folder.Write("broken.jsonl", "{\"tokens\": [\"a\"]}\n{\"tokens\": [\n"));
        await Button("Add").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("broken.jsonl:2");
    }

    [Fact]
    public async Task The_demo_keeps_a_console_that_needs_no_key_and_says_when_the_server_has_gone()
    {
        using var demo = new Host(["demo", "--keep"]).Says("The console is at");
        Page = await Chromium.Open(Regex.Match(demo.Log, @"The console is at (\S+)").Groups[1].Value);
        await Expect(Page.Locator(".token .tag").First).ToHaveTextAsync("PROPN");
        await Link("Models").ClickAsync();
        await Expect(Link("states")).ToBeVisibleAsync();

        demo.Signal("TERM");
        demo.Ended().Succeeded();
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("The server does not answer");
    }

    [Theory]
    [InlineData("try/absent", "Try it")]
    [InlineData("try/present@9", "Try it")]
    [InlineData("jobs/999999", "Jobs")]
    public async Task An_address_of_nothing_says_so_and_leads_on(string path, string heading)
    {
        await Site.Push("present", "bigram");
        await Unlocked(path);
        await Expect(Page.Locator(".empty h2")).ToHaveTextAsync("Not found");
        await Expect(Page.Locator(".empty")).Not.ToContainTextAsync("`");

        await Link("See what there is").ClickAsync();
        await Expect(Page.Locator("h1")).ToHaveTextAsync(heading);
    }

    [Fact]
    public async Task A_table_of_readings_becomes_a_model_that_plots_each_sequence()
    {
        await Unlocked("jobs");
        await Upload(Repository.Sample("machine.csv"), "machine");
        await Page.GetByLabel("Columns of readings").FillAsync("temperature, vibration");
        await Train("machine");
        await Link("Try this model").ClickAsync();
        await Expect(Page.GetByText("must have temperature, vibration")).ToBeVisibleAsync();
        await Page.GetByLabel("Or open a document or a table").SetInputFilesAsync(Repository.Sample("machine.csv"));

        await Expect(Page.GetByText("tuesday · 150 rows")).ToBeVisibleAsync();
        await Expect(Page.GetByAltText("The readings over time")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task The_reference_shows_the_routes()
    {
        await Unlocked("workers");
        await Link("API").ClickAsync();
        await Expect(Page.GetByText("Tag sentences now")).ToBeVisibleAsync();
    }
}
