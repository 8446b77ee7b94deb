using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Hmm.Tests;

/// <summary>
/// Runs the commands that a page shows, in order and in one shell, in a folder that holds only the samples.
/// </summary>
public sealed class ManualTests
{
    /// <summary>Makes any failure the script's own, and ends the servers that it started.</summary>
    private const string Prelude = """
        set -euo pipefail
        trap 'servers=$(jobs -pr); [ -z "$servers" ] || kill $servers; wait' EXIT
        trap 'echo "Failed: $BASH_COMMAND" >&2' ERR
        cp -r "$CHECKOUT/samples" .
        hmm() { "$DOTNET" "$TOOL" "$@"; }
        curl() { command curl --fail-with-body --noproxy '*' "$@"; }
        serve() {
          "$DOTNET" "$TOOL" serve "$@" &
          until curl -s "$URLS/readyz"; do kill -0 $!; sleep 0.2; done
        }

        """;

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/tutorial.md")]
    [InlineData("docs/readings.md")]
    [InlineData("docs/untagged.md")]
    public void The_commands_of_a_page_succeed(string page)
    {
        using var folder = new TemporaryFolder();
        string port = FreePort();
        string[] commands =
        [
            .. Commands(
                File.ReadAllText(Path.Join(Repository.Root, page))
                    .Replace(":5080", $":{port}", StringComparison.Ordinal)
            ),
        ];
        Assert.Contains(commands, command => command.StartsWith("hmm ", StringComparison.Ordinal));

        var shell = Tool.StartInfo();
        (shell.Environment["DOTNET"], shell.Environment["TOOL"]) = (shell.FileName, shell.ArgumentList[0]);
        (shell.Environment["CHECKOUT"], shell.Environment["URLS"]) = (Repository.Root, $"http://127.0.0.1:{port}");
        (shell.FileName, shell.ArgumentList[0]) = (
            "bash",
            folder.Write("page.sh", Prelude + string.Join('\n', commands))
        );
        shell.WorkingDirectory = folder.Root;
        Tool.Run(shell).Succeeded();
    }

    /// <summary>
    /// The lines that call hmm or curl or set a variable. Those that build, install or test are left out.
    /// </summary>
    private static IEnumerable<string> Commands(string page) =>
        from block in Regex.Matches(page, "^```sh\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
        from line in block.Groups[1].Value.Replace("\\\n", "", StringComparison.Ordinal).Split('\n')
        let command = Regex.Replace(Regex.Replace(line, @"\s+# .*", ""), "^dotnet run .*? -- ", "hmm ")
        where Regex.IsMatch(command, @"(^|\| )(hmm|curl) |^(export )?\w+=")
        select Regex.Replace(Regex.Replace(command, "^hmm (serve[^&]*)&?", "$1"), @" --keep(?!\S)", "");

    private static string FreePort()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return $"{((IPEndPoint)listener.LocalEndpoint).Port}";
    }
}
