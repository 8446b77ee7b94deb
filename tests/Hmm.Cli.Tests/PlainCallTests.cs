using Hmm.Cli.Commands;

namespace Hmm.Cli.Tests;

/// <summary>The call to <c>hmm tag</c> that is read without the parser.</summary>
public class PlainCallTests
{
    [Theory]
    [InlineData("tag words.txt")]
    [InlineData("tag words.txt -m")]
    [InlineData("tag -m -o words.txt")]
    [InlineData("tag -m a.hmm --model b.hmm")]
    [InlineData("tag -m a.hmm -o x -o y")]
    [InlineData("tag -m a.hmm --exact words.txt")]
    [InlineData("tag -m a.hmm -- words.txt")]
    [InlineData("tag -m a.hmm /?")]
    [InlineData("eval -m a.hmm words.txt")]
    public void Any_call_that_names_more_or_less_than_files_is_left_to_the_parser(string call) =>
        Assert.Null(LocalTagging.OfPlainCall(call.Split(' ')));

    [Fact]
    public void It_writes_what_the_parser_s_call_does()
    {
        string model = Path.Join(Repository.Root, "tests/Stored/2/words/trigram.hmm");
        string[] call = ["tag", Repository.Sample("dev.conllu"), "--model", model, Repository.Sample("train.conllu")];

        Assert.NotNull(LocalTagging.OfPlainCall(call));
        Assert.Equal(Tool.Run([.. call, "--threads", "1"]).Succeeded(), Tool.Run(call).Succeeded());
    }
}
