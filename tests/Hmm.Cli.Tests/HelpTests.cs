using System.CommandLine;
using System.CommandLine.Parsing;
using System.Diagnostics;
using Hmm.Cli;
using Hmm.Cli.Arguments;
using Hmm.Cli.Commands;

namespace Hmm.Tests;

public sealed class HelpTests
{
    [Fact]
    public void Every_command_shows_an_example_that_is_a_right_call() =>
        Assert.All(Verbs(CommandLine.Root(), ""), found =>
        {
            using var help = new StringWriter();
            Assert.Equal(
                0,
                CommandLine.Root().Parse($"{found.Path} --help").Invoke(new InvocationConfiguration { Output = help })
            );
            Assert.Contains(found.Verb.Example, help.ToString());
            if (found.Verb is not CompletionCommand)
            {
                string[] words = [.. CommandLineParser.SplitCommandLine(found.Verb.Example)];
                var example = CommandLine.ParseAlone(words[1..]);
                Assert.NotNull(example);
                Assert.Equal(found.Verb.Name, example.CommandResult.Command.Name);
            }
        });

    [Fact]
    public void The_manual_names_every_command_and_option()
    {
        string page = File.ReadAllText(Path.Join(Repository.Root, "docs", "commands.md"));

        Assert.All(
            Verbs(CommandLine.Root(), "")
                .SelectMany(found => found.Verb.Options.Select(option => option.Name).Append($"hmm{found.Path}")),
            name => Assert.Contains(name, page)
        );
    }

    [Fact]
    public void Help_needs_none_of_the_required_options() =>
        Assert.Contains("Example:\n  hmm tag", Tool.Run("tag", "--help").Succeeded());

    [Fact]
    public void Help_is_given_even_where_its_flag_could_be_a_sentence() =>
        Assert.Contains("Example:", Tool.Run("explain", "-m", "pos.hmm", "/?").Succeeded());

    [Fact]
    public void Help_can_be_asked_for_as_a_command() =>
        Assert.Contains("Example:\n  hmm tag", Tool.Run("help", "tag").Succeeded());

    [Fact]
    public void The_version_is_printed() => Assert.Matches(@"\A\d+\.\d+\.\d+", Tool.Run("--version").Succeeded());

    [Fact]
    public void Bash_completes_commands_options_and_choices_and_leaves_files_to_the_shell()
    {
        string[] typed =
        [
            "tr",
            "jobs re",
            "jobs show --j",
            "train --unsm",
            "train -m pos.hmm --kind b",
            "tag --to co",
            "tag -m ''",
        ];
        string script =
            Tool.Run("completion", "bash").Succeeded()
            + string.Concat(
                typed.Select(words =>
                    $"COMP_WORDS=(hmm {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); "
                        + $"_hmm; echo \"${{COMPREPLY[*]}}\"\n"
                )
            );

        Assert.Equal(
            "train\nretry result\n--json\n--unsmoothed\nbaseline bigram\nconllup conllu columns\n\n",
            Tool.Run(new ProcessStartInfo("bash"), script).Succeeded()
        );
    }

    private static IEnumerable<(string Path, Verb Verb)> Verbs(Command command, string path) =>
        command is Verb verb
            ? [(path, verb)]
            : command.Subcommands.SelectMany(under => Verbs(under, $"{path} {under.Name}"));
}
