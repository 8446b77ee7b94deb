using System.CommandLine;
using Hmm.Corpora;

namespace Hmm.Cli.Arguments;

/// <summary>How tags are chosen, for every command that chooses them.</summary>
internal sealed class TaggingArguments(Command command)
{
    private readonly Option<string> decoder = command.Option<string>(
        "--decoder viterbi|posterior",
        "The likeliest sequence (the default), or the most tags expected to be right."
    );

    private readonly Option<string> lexicon = command.Option<string>(
        "--lexicon FILE",
        "The only tags that some words may take: word<TAB>tag tag ..."
    );

    private readonly Option<bool> exact = command.Flag("--exact", "Turn pruning off.");

    public TagOptions Options(ParseResult given) =>
        new()
        {
            Decoder = given.Choice<Decoding>(decoder) ?? Decoding.Viterbi,
            Lexicon = given.GetValue(lexicon) is { } path ? TagListFile.ReadLexicon(path) : null,
            Exact = given.GetValue(exact),
        };
}
