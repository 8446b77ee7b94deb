using Hmm.Cli.Arguments;

namespace Hmm.Cli.Tests;

public class FlagNameTests
{
    [Theory]
    [InlineData("""{"id":1,"x":NaN}""")]
    [InlineData("""{"id": 1, "text": "a b", "x": NaN}""")]
    [InlineData("""{"text": "cut""")]
    public void An_option_after_a_quoted_row_of_JSON_is_worded_as_a_flag(string row) =>
        Assert.Equal($"\"{row}\" needs --skip-invalid.", FlagNames.Reword($"\"{row}\" needs `skipInvalid`."));
}
