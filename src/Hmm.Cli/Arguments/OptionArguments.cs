using System.CommandLine;
using Hmm.Api;
using Hmm.Primitives;

namespace Hmm.Cli.Arguments;

/// <summary>The flags that follow from the options which one of the library's records declares.</summary>
internal sealed class OptionArguments
{
    private readonly List<Flag> flags = [];

    /// <param name="command">The command.</param>
    /// <param name="record">The type of the options.</param>
    /// <param name="only">The names of the properties that the command takes, unless it takes all.</param>
    public OptionArguments(Command command, Type record, params string[] only)
    {
        foreach (var declared in only.Length == 0 ? DeclaredOption.Of(record) : DeclaredOption.Of(record, only))
        {
            flags.Add(new Flag(declared, Declare(command, declared)));
        }
    }

    /// <summary>Sets the options that were given. Models and corpora are left to <see cref="Text"/>.</summary>
    /// <param name="given">The call.</param>
    /// <param name="options">A new record, which nobody else holds yet.</param>
    public T Read<T>(ParseResult given, T options)
        where T : class
    {
        foreach (var flag in flags)
        {
            var declared = flag.Declared;
            string? last = declared.Declaration.UpTo;
            if (last is not null && Text(given, declared.Property.Name)?.Split("..") is [var a, var b])
            {
                declared.Property.SetValue(options, declared.Parse(a));
                Named(last).Declared.Property.SetValue(options, declared.Parse(b));
            }
            else if (Value(given, flag) is { } value)
            {
                flag.Declared.Property.SetValue(options, value);
            }
        }

        return options;
    }

    /// <summary>The value of one option, or null if it was not given.</summary>
    public object? Value(ParseResult given, string property) => Value(given, Named(property));

    /// <summary>What was typed for one option, such as a model's file or its name on a server.</summary>
    public string? Text(ParseResult given, string property) => given.GetValue((Option<string>)Named(property).Option);

    /// <summary>The same for an option that takes several files; null if it was not given.</summary>
    public string[]? Paths(ParseResult given, string property) =>
        given.GetValue((Option<string[]>)Named(property).Option) is [_, ..] paths ? paths : null;

    private static Option Declare(Command command, DeclaredOption declared)
    {
        var (name, help) = (FlagNames.Of(declared), FlagNames.Reword(declared.Declaration.Help));
        string? value = declared.Declaration.Value is "KIND"
            ? string.Join('|', ModelRegistry.Kinds.Select(kind => kind.Name))
            : declared.Declaration.Value;
        return value is null ? command.Flag(name, help)
            : value is [.., '.', '.', '.'] ? Several(command.Option<string[]>($"{name} {value}", help))
            : declared.Declaration.Entry is null ? command.Option<string>($"{name} {value}", help)
            : command.Option<string[]>($"{name} {value}", help);
    }

    private static Option Several(Option option)
    {
        (option.AllowMultipleArgumentsPerToken, option.Arity) = (true, ArgumentArity.OneOrMore);
        return option;
    }

    private static object? Value(ParseResult given, Flag flag) =>
        given.GetResult(flag.Option) is not { Implicit: false } result ? null
        : result.Tokens is not [var token, ..] ? true
        : flag.Declared.Declaration.Entry is not null
            ? OptionFiles.WordLists(result.Tokens.Select(entry => entry.Value))
        : Parse(flag.Declared, token.Value);

    private static object? Parse(DeclaredOption option, string text) =>
        option.Type == typeof(Tagger) || option.Type == typeof(Corpus) ? null
        : option.Type == typeof(ModelKind) ? ModelRegistry.KindNamed(text)
        : option.Declaration.Value == "FILE" ? OptionFiles.Read(option.Type, text)
        : option.Parse(text);

    private Flag Named(string property) => flags.Find(flag => flag.Declared.Property.Name == property)!;

    private sealed record Flag(DeclaredOption Declared, Option Option);
}
