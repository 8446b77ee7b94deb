using System.Security.Cryptography;
using Hmm.Models;

namespace Hmm.Training.Teaching;

/// <summary>The options that teaching reads, whatever the student.</summary>
internal interface ITeachingOptions : ISupervisedOptions
{
    int? GoldWeight { get; }
}

/// <summary>Trains any student on a gold corpus and on text that a teacher labels, in the same run.</summary>
/// <remarks>
/// The runner's corpus is the text, which may be large. The gold corpus is read once, and travels with the rounds.
/// </remarks>
/// <param name="nameOf">Names a kind of model.</param>
internal sealed class TeachingTrainer(
    Trainer student,
    ITeachingOptions options,
    TrainingInputs inputs,
    Func<ModelKind, string> nameOf
) : Trainer
{
    /// <summary>The labels take two bytes each, in a round that must fit one array.</summary>
    private const long MaxTokens = 500_000_000;

    private readonly Teacher? teacher = inputs.Teacher is null ? null : new Teacher(inputs.Teacher);

    public override Selection Selection { get; } = TextSelection(student.Selection, inputs);

    public override Round Start() => new SurveyRound();

    public override Round ReadRound(Unpacker unpacker) =>
        unpacker.Value<TeachingPass>() switch
        {
            TeachingPass.Survey => Start(),
            TeachingPass.Label => new LabelRound(teacher!, Course.Unpack(unpacker)),
            _ => Lesson(new Packed<Course>(unpacker, Course.Unpack), student.ReadRound(unpacker)),
        };

    public override Outcome Update(Round round, Statistics total, CancellationToken cancellation) =>
        round switch
        {
            LabelRound labelled => Outcome.GoOn(
                new RoundReport("teacher") { Note = $"{((Labels)total).Tokens} tokens are model-labelled" },
                Lesson(new(labelled.Course with { Labels = (Labels)total }), student.Start())
            ),
            StudentRound lesson => Follow(lesson, student.Update(lesson.Own, total, cancellation)),
            _ => Begin((SurveyRound.Survey)total),
        };

    public override void Pack(Packer packer) => student.Pack(packer);

    public override void Resume(Unpacker unpacker) => student.Resume(unpacker);

    /// <summary>What either model reads of the text, the teacher's further columns first.</summary>
    private static Selection TextSelection(Selection own, TrainingInputs inputs)
    {
        var needs = inputs.TextIsLabelled ? InputSchema.Plain : inputs.Teacher!.Schema;
        return new Selection(inputs.TextIsLabelled ? TagUse.Required : TagUse.Ignored)
        {
            Features = [.. needs.Features.Union(own.Features)],
            Readings = needs.Readings ?? own.Readings,
            Missing = needs.Missing ?? own.Missing,
            Memory = needs.Columns,
        };
    }

    private Outcome Begin(SurveyRound.Survey text)
    {
        var course = GoldCorpus.Read(inputs, student.Selection, text.Tokens, options.GoldWeight);
        var labels = inputs.TextIsLabelled ? text.Tags.Texts() : teacher!.Tags(course.Tags);
        GoldCorpus.RequireAlike(course.Tags, labels, TagMap.Of(options.Map));
        string note = $"{text.Tokens} tokens of text, and {course.GoldTokens} gold ones of weight {course.Weight}";
        var report = new RoundReport("gold") { Note = note };
        if (inputs.TextIsLabelled)
        {
            return Outcome.GoOn(report, Lesson(new(course), student.Start()));
        }

        OptionException.ThrowIf(
            text.Tokens > MaxTokens,
            "`untagged` takes up to 500 million tokens. Tag more than that first, and give it as `modelLabelled`."
        );
        OptionException.ThrowIf(
            teacher!.Model.Schema.Readings is { } read
                && !(course.Schema.Readings?.Columns.SequenceEqual(read.Columns) ?? read.WithWords),
            "The `teacher` and the student read different columns of numbers. Tag first, and give `modelLabelled`."
        );
        return Outcome.GoOn(report, new LabelRound(teacher, course));
    }

    private StudentRound Lesson(Packed<Course> course, Round own) =>
        new(course, own, (taught, text) => new MixedShard(taught, teacher, options.Map).Of(text));

    private Outcome Follow(StudentRound lesson, Outcome outcome) =>
        outcome.Model is { } model
            ? outcome with
            {
                Model = model.Recording([.. model.ModelLabelled, .. Record(lesson.Course.Value)]),
            }
            : outcome with
            {
                Next = Lesson(lesson.Course, outcome.Next!),
            };

    private ModelLabelling[] Record(Course course) =>
        (course.Labels?.Tokens ?? course.TextTokens) is not (> 0 and long tokens) ? []
        : inputs.Teacher is not { } model ? [new(tokens, null, null)]
        : [new(tokens, nameOf(model.Kind), Convert.ToHexStringLower(SHA256.HashData(ModelFile.ToBytes(model))))];
}
