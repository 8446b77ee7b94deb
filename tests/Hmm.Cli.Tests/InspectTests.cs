namespace Hmm.Cli.Tests;

public sealed class InspectTests
{
    [Fact]
    public void A_crf_of_spans_shows_its_tags_and_not_the_states_inside_them()
    {
        using var folder = new TemporaryFolder();
        string corpus = folder.Write("train.txt", "see\tO\nNew\tB-LOC\nYork\tI-LOC\n");
        Tool.Run("train", "-m", folder["model"], corpus, "--kind", "crf").Succeeded();
        Assert.Matches(@"tags +3\nwords +3\n", Tool.Run("inspect", folder["model"]).Succeeded());
    }
}
