using System.CommandLine;
using System.CommandLine.Parsing;
using Hmm.Primitives;

namespace Hmm.Cli.Arguments;

/// <summary>Says what is wrong with a call that does not parse, and where to read how it goes.</summary>
internal static class WrongCalls
{
    public static string Advice(ParseResult given, string[] args)
    {
        string command = "";
        for (var result = given.CommandResult; result.Parent is CommandResult parent; result = parent)
        {
            command = $" {result.Command.Name}{command}";
        }

        return $"{Cause(given, args)} `hmm{command} --help` shows how to call it.";
    }

    private static string Cause(ParseResult given, string[] args)
    {
        // What follows a mistyped option may be a key or a password, so only the option is named.
        if (given.UnmatchedTokens.FirstOrDefault(token => token.StartsWith('-'))?.Split('=')[0] is { } unknown)
        {
            return given.CommandResult.Command.Options.Any(o => o.Name == unknown || o.Aliases.Contains(unknown))
                ? $"Put {unknown} after the command."
                : $"There is no option {unknown}.";
        }

        var error = given.Errors[^1];
        var (name, type) = error.SymbolResult switch
        {
            OptionResult result => (result.Option.Name, result.Option.ValueType),
            ArgumentResult result => (result.Argument.Name, result.Argument.ValueType),
            _ => ("", typeof(string)),
        };
        return args.Length == 0 ? "Name a command, such as train, tag or demo."
            : error.SymbolResult?.Tokens is [var token] && NumberOf(type) is { } number
                ? $"{name} takes {number}, not {Quoting.Quote(token.Value)}."
            : error.Message;
    }

    private static string? NumberOf(Type type) =>
        Type.GetTypeCode(Nullable.GetUnderlyingType(type) ?? type) switch
        {
            TypeCode.Int32 => "a whole number up to two billion",
            TypeCode.Int64 => "a whole number",
            TypeCode.Double => "a number",
            _ => null,
        };
}
