using System.CommandLine;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Formats;

namespace Hmm.Cli.Commands;

/// <summary>
/// Prints a completion script. It lists every command and option, so that Tab never waits for a process.
/// </summary>
internal sealed class CompletionCommand : Verb
{
    private const string Bash = """
        _hmm() {
          local done=("${COMP_WORDS[@]:0:COMP_CWORD}") word=${COMP_WORDS[COMP_CWORD]}
          local words=$(_hmm_words "${done[1]-}" "${done[2]-}" "${done[COMP_CWORD - 1]}" "$word")
          COMPREPLY=($(compgen -W "$words" -- "$word"))
        }
        complete -o default -F _hmm hmm
        """;

    private const string Zsh = """
        _hmm() {
          local -a typed=("${(@)words[1,CURRENT-1]}")
          compadd -- $(_hmm_words "${typed[2]-}" "${typed[3]-}" "${typed[-1]}" "$PREFIX") || _files
        }
        (( $+functions[compdef] )) || { autoload -Uz compinit && compinit; }
        compdef _hmm hmm
        """;

    private readonly Argument<string> shell;

    public CompletionCommand()
        : base(
            "completion",
            "Print the script that makes Tab complete commands and options.",
            "eval \"$(hmm completion bash)\""
        ) => shell = this.Argument<string>("SHELL", "bash or zsh.");

    protected override void Run(ParseResult given)
    {
        string hook = given.GetValue(shell) switch
        {
            "bash" => Bash,
            "zsh" => Zsh,
            _ => throw new OptionException("There is completion for bash and zsh. Name one of them."),
        };
        Terminal.Print([
            "_hmm_words() { # COMMAND SUBCOMMAND PREVIOUS CURRENT",
            "  case \"$1 $2 |$3|$4\" in",
            .. Cases(CommandLine.Root(), "")
                .Select(entry => $"    {entry.Pattern}) echo '{string.Join(' ', entry.Words)}' ;;"),
            "  esac",
            "}",
            hook,
        ]);
    }

    /// <summary>
    /// What may come next in a command and in those under it. Where no case applies, the shell offers files.
    /// </summary>
    /// <param name="command">The command.</param>
    /// <param name="path">The words that lead to it, each with a space after it.</param>
    private static IEnumerable<(string Pattern, IEnumerable<string> Words)> Cases(Command command, string path)
    {
        string[] options = [.. command.Options.Select(option => option.Name).Union(["--help"])];
        if (command.Subcommands.Count > 0)
        {
            string unfinished = path.Length == 0 ? "  " : $"{path} ";
            return
            [
                ($"'{unfinished}|'*", command.Subcommands.Select(under => under.Name).Concat(options)),
                .. command.Subcommands.SelectMany(under => Cases(under, $"{path}{under.Name} ")),
            ];
        }

        return
        [
            .. from option in command.Options
            where Choices(option).Any()
            select ($"'{path}'*'|{option.Name}|'*", Choices(option)),
            ($"'{path}'*'|'*'|-'*", options),
        ];
    }

    private static IEnumerable<string> Choices(Option option) =>
        option.Name is "--format" or "--to" ? CorpusFormat.Names
        : option.HelpName?.Split('|') is [_, _, ..] listed ? listed
        : [];
}
