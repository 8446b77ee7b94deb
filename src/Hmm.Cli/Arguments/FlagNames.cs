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
        if (!message.Contains('`', StringComparison.Ordinal))
        {
            return message;
        }

        var text = new StringBuilder();
        bool quoted = false; // Users' text stands in quotation marks, and stays as it is.
        for (int i = 0; i < message.Length; i++)
        {
            if (!quoted && NameAt(message, i) is { } name)
            {
                text.Append(Flag(name));
                i += name.Length + 1;
                continue;
            }

            bool endsWord = i + 1 == message.Length || " ,.;:)\n".Contains(message[i + 1], StringComparison.Ordinal);
            bool startsWord = i == 0 || message[i - 1] is ' ' or '(' or '\n';
            quoted = message[i] == '"' ? (quoted ? !endsWord : startsWord) : quoted;
            text.Append(message[i]);
        }

        return text.ToString();
    }

    private static string? NameAt(string message, int start) =>
        message[start] == '`'
        && (start == 0 || message[start - 1] is ' ' or '(')
        && message.IndexOf('`', start + 1) is > 0 and int end
        && message[(start + 1)..end] is [>= 'a' and <= 'z', ..] name
        && name.All(char.IsAsciiLetterOrDigit)
            ? name
            : null;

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
