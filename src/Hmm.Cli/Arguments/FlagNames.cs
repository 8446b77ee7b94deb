using System.Text;
using Hmm.Primitives;

namespace Hmm.Cli.Arguments;

/// <summary>Words the library's and the server's names of options as flags.</summary>
internal static class FlagNames
{
    public static string Of(DeclaredOption option) => Of(option.Declaration.Entry ?? option.Name);

    /// <summary>Turns each <c>`shardSize`</c> of a message into <c>--shard-size</c>.</summary>
    public static string Reword(string message)
    {
        var text = new StringBuilder();
        string[] parts = message.Split('`');
        for (int i = 0; i < parts.Length; i++)
        {
            // Users' text stands in quotation marks, and stays as it is.
            bool named = i > 0 && i + 1 < parts.Length && IsName(parts[i]) && parts[i - 1] is not [.., '"'];
            text.Append(named ? Flag(parts[i]) + parts[++i] : i > 0 ? "`" + parts[i] : parts[i]);
        }

        return text.ToString();
    }

    private static bool IsName(string text) => text is [>= 'a' and <= 'z', ..] && text.All(char.IsAsciiLetterOrDigit);

    private static string Flag(string name) =>
        DeclaredOption.Of(typeof(TrainOptions)).Find(option => option.Name == name) is { } known ? Of(known) : Of(name);

    private static string Of(string name)
    {
        var flag = new StringBuilder("--");
        foreach (char letter in name)
        {
            flag.Append(char.IsUpper(letter) ? "-" : "").Append(char.ToLowerInvariant(letter));
        }

        return flag.ToString();
    }
}
