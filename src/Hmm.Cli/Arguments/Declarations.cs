using System.CommandLine;

namespace Hmm.Cli.Arguments;

/// <summary>Declares a command's options and arguments in a line each.</summary>
internal static class Declarations
{
    /// <param name="command">The command.</param>
    /// <param name="usage">The names, then what the value is called if there is one: <c>-o --output FILE</c>.</param>
    /// <param name="description">What it does.</param>
    /// <param name="required">Whether the command cannot do without it.</param>
    public static Option<T> Option<T>(this Command command, string usage, string description, bool required = false)
    {
        string[] words = usage.Split(' ');
        bool hasValue = words[^1][0] != '-';
        string[] names = hasValue ? words[..^1] : words;
        var option = new Option<T>(names[^1], names[..^1])
        {
            Description = description,
            HelpName = hasValue ? words[^1] : null,
            Required = required,
        };
        command.Options.Add(option);
        return option;
    }

    public static Option<bool> Flag(this Command command, string name, string description)
    {
        var flag = command.Option<bool>(name, description);
        flag.Arity = ArgumentArity.Zero;
        return flag;
    }

    public static Argument<T> Argument<T>(this Command command, string name, string description)
    {
        var argument = new Argument<T>(name) { Description = description };
        argument.Validators.Add(result =>
        {
            // The parser takes an option that it does not know for a file's name.
            foreach (var token in result.Tokens)
            {
                if (
                    token.Value is ['-', '-', ..] or ['-', _]
                    && !File.Exists(token.Value)
                    && !token.Value.Contains(' ')
                )
                {
                    result.AddError($"There is no option {token.Value.Split('=')[0]}.");
                }
            }
        });
        command.Arguments.Add(argument);
        return argument;
    }

    /// <summary>Reads an option whose value is one of an enum's names.</summary>
    public static T? Choice<T>(this ParseResult given, Option<string> option)
        where T : struct, Enum
    {
        if (given.GetValue(option) is not { } text)
        {
            return null;
        }

        return text is [>= 'A', ..] && !text.Contains(',') && Enum.TryParse(text, ignoreCase: true, out T value)
            ? value
            : throw new OptionException(
                $"{option.Name} takes {option.HelpName?.Replace("|", ", ", StringComparison.Ordinal)}."
            );
    }
}
