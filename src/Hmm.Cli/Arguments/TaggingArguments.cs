using System.CommandLine;

namespace Hmm.Cli.Arguments;

/// <summary>How tags are chosen, for every command that chooses them.</summary>
internal sealed class TaggingArguments(Command command)
{
    private readonly Option<string> decoder = command.Option<string>(
        "--decoder viterbi|posterior",
        "The likeliest sequence (the default), or the most tags expected to be right."
    );

    private readonly LexiconArgument lexicon = new(command);
    private readonly Option<bool> exact = command.Flag("--exact", "Turn pruning off.");

    public TagOptions Options(ParseResult given) =>
        new()
        {
            Decoder = given.Choice<Decoding>(decoder) ?? Decoding.Viterbi,
            Lexicon = lexicon.Read(given),
            Exact = given.GetValue(exact),
        };
}
