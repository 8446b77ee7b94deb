using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Hmm.WebTests;

public sealed class ConsoleJobTests(Site site, Chromium chromium) : ConsoleVisit(site, chromium)
{
    [Fact]
    public async Task Raw_text_becomes_vectors_that_list_a_word_s_neighbours()
    {
        await Unlocked("jobs");
        await Upload(Repository.Sample("train.conllu"), "raw");
        await Choose(("job", "vectors"));
        await Page.GetByLabel("Dimensions").FillAsync("8");
        await Page.GetByLabel("Classes").FillAsync("4, 8");
        await Train("raw-words");
        await Link("Try this model").ClickAsync();
        await Page.GetByRole(AriaRole.Textbox).FillAsync("the");

        await Expect(Page.Locator(".card h2")).ToHaveTextAsync(["Nearest to “the”"]);
        await Expect(Page.Locator(".alternatives dt")).ToHaveCountAsync(10);
    }

    [Fact]
    public async Task Documents_in_place_are_tagged_into_a_folder()
    {
        Directory.CreateDirectory(Path.Join(Site.Allowed, "reviews"));
        await File.WriteAllTextAsync(Path.Join(Site.Allowed, "reviews/a.jsonl"), """{"id": 7, "text": "She left."}""");
        await Site.Push("placed", "trigram");
        await Unlocked("jobs");
        await Page.GetByLabel("Or their address").FillAsync($"file://{Site.Allowed}/reviews/");
        await Button("Add").ClickAsync();
        await Expect(Page.GetByRole(AriaRole.Status)).ToContainTextAsync("1 file");
        await Choose(("job", "tag"), ("tagger", "placed"));
        await Page.GetByLabel("Output address").FillAsync($"file://{Site.Allowed}/tagged/");
        await Page.GetByLabel("Confidence").CheckAsync();
        await Button("Start").ClickAsync();

        await Expect(Page.Locator("h1 .badge")).ToHaveTextAsync("succeeded");
        Assert.Contains("\"confidence\":[", await File.ReadAllTextAsync(Path.Join(Site.Allowed, "tagged/a.jsonl")));
    }

    [Fact]
    public async Task A_failed_job_tells_its_cause_and_starts_again_with_changed_options_by_keyboard()
    {
        await Unlocked("jobs");
        await Upload(Repository.Sample("train.conllu"), "twice");
        await Choose(("kind", "bigram"));
        await Page.Locator("select[name=dev]").SelectOptionAsync(new SelectOptionValue { Index = 1 });
        await Page.Locator("summary").Last.ClickAsync();
        await Page.GetByLabel("Most iterations").FillAsync("5");
        await Page.GetByLabel("Tags’ column").FillAsync("99");
        await Page.GetByLabel("Model name").FillAsync("twice");
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync("99");

        await TabTo(Link("Change and start again"));
        await Page.Keyboard.PressAsync("Enter");
        await Expect(Page.Locator("select[name=kind]")).ToHaveValueAsync("bigram");
        await TabTo(Page.GetByLabel("Tags’ column"));
        await Page.Keyboard.TypeAsync("upos\n");

        await Expect(Page.Locator("h1 .badge")).ToHaveTextAsync("succeeded");
        await Expect(Page.Locator(".notes")).ToContainTextAsync("iterations does nothing here");
    }

    [Fact]
    public async Task A_model_file_is_added_and_its_trellis_fits_a_phone()
    {
        await Unlocked("models");
        await Page.SetViewportSizeAsync(360, 740);
        await Page.GetByLabel("Model file").SetInputFilesAsync(Path.Join(Repository.Root, "tests/Stored/crf.hmm"));
        await Page.GetByLabel("Name", new() { Exact = true }).FillAsync("phone");
        await Button("Add").ClickAsync();
        await Link("Try this model").ClickAsync();

        var trellis = Page.Locator("img.trellis");
        await Expect(trellis).Not.ToHaveJSPropertyAsync("naturalWidth", 0);
        Assert.InRange(await trellis.EvaluateAsync<double>("image => image.width / image.naturalWidth"), 0.6, 1);
        Assert.True(await trellis.EvaluateAsync<bool>("image => image.width <= image.parentNode.clientWidth"));
        Assert.Equal(360, await Page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
    }

    [Fact]
    public async Task Corpora_go_by_their_files_and_are_paged_and_searched()
    {
        for (int i = 1; i <= 21; i++)
        {
            await Site.Upload("", $"paged-{i}.txt", $"Sentence number {i} .");
        }

        await Unlocked("corpora");
        await Page.GetByLabel("Search corpora").FillAsync("PAGED-");
        await Expect(Page.Locator("tbody tr").First).ToContainTextAsync("paged-21.txt");
        await Expect(Page.Locator("tbody tr").Last).ToContainTextAsync("paged-2.txt");
        await TabTo(Button("Next"));
        await Page.Keyboard.PressAsync("Enter");

        await Expect(Page.Locator("tbody tr")).ToHaveCountAsync(1);
        await Expect(Button("Previous")).ToBeFocusedAsync();
        await Link("Start a job").ClickAsync();
        await Expect(Page.Locator("select[name=corpus] :checked")).ToHaveTextAsync("paged-1.txt · 4 tokens");
    }

    [Fact]
    public async Task Two_versions_are_compared_on_a_corpus()
    {
        await Unlocked("jobs");
        await Upload(Folder.Write("first.txt", "we/PRON fish/VERB\nthey/PRON run/VERB\n"), "first");
        await Train("rivals");
        await Link("Jobs").ClickAsync();
        await Upload(Folder.Write("second.txt", "we/PRON fish/NOUN\nthey/PRON run/VERB\n"), "second");
        await Train("rivals");
        await Page.GotoAsync($"{Site.Url}/#/compare/rivals");
        await Page.Locator("[name=corpus]").SelectOptionAsync(new SelectOptionValue { Label = "second · 4 tokens" });
        await Button("Compare").ClickAsync();

        await Expect(Page.Locator("tbody tr").First.Locator("td"))
            .ToHaveTextAsync(["Accuracy", "75.00%", "100.00%", "+25.00"]);
        await Expect(Page.Locator(".parted > *")).ToHaveTextAsync(["fish", "VERB", "NOUN ✓"]);
    }

    private async Task TabTo(ILocator control)
    {
        for (int presses = 0; !await control.EvaluateAsync<bool>("it => it === document.activeElement"); presses++)
        {
            Assert.InRange(presses, 0, 100);
            await Page.Keyboard.PressAsync("Tab");
        }
    }
}
