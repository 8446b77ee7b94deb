using System.CommandLine;
using Hmm.Corpora;

namespace Hmm.Cli.Arguments;

/// <summary>The file that holds some words to some tags.</summary>
internal sealed class LexiconArgument(Command command)
{
    private readonly Option<string> lexicon = command.Option<string>(
        "--lexicon FILE",
        "The only tags that some words may take: word<TAB>tag tag ..."
    );

    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Read(ParseResult given) =>
        given.GetValue(lexicon) is { } path ? TagListFile.ReadLexicon(path) : null;
}
