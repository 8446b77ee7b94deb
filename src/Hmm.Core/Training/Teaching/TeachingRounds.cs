namespace Hmm.Training.Teaching;

/// <summary>The kinds of round in which a student is taught, as a packed round names them.</summary>
internal enum TeachingPass : byte
{
    Survey,
    Label,
    Student,
}

/// <summary>Counts the text's tokens, and lists the tags that it has.</summary>
internal sealed class SurveyRound : Round
{
    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        new Survey(shard.Tags.Values.Clone()) { Tokens = shard.Tokens };

    public override Statistics ReadStatistics(Unpacker unpacker) =>
        new Survey(Vocabulary.Unpack(unpacker)) { Tokens = unpacker.Value<long>() };

    public override void Pack(Packer packer) => packer.Value(TeachingPass.Survey);

    internal sealed class Survey(Vocabulary tags) : Statistics
    {
        public Vocabulary Tags => tags;

        public long Tokens { get; set; }

        public override void Add(Statistics later)
        {
            tags.AddAll(((Survey)later).Tags);
            Tokens += ((Survey)later).Tokens;
        }

        public override void Pack(Packer packer)
        {
            tags.Pack(packer);
            packer.Value(Tokens);
        }
    }
}

/// <summary>The teacher tags the text. Its labels go into every later round, so it never does so again.</summary>
internal sealed class LabelRound(Teacher teacher, Course course) : Round
{
    public Course Course => course;

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        Labels.Of(shard, teacher.Label(shard, cancellation));

    public override Statistics ReadStatistics(Unpacker unpacker) => Labels.Unpack(unpacker);

    public override void Pack(Packer packer)
    {
        packer.Value(TeachingPass.Label);
        course.Pack(packer);
    }
}

/// <summary>One of the student's own rounds, over the text with its labels and the gold corpus.</summary>
internal sealed class StudentRound(Packed<Course> course, Round own, Func<Course, Shard, Shard> mix) : Round
{
    public Packed<Course> Course => course;

    public Round Own => own;

    public override bool DerivesMuch => own.DerivesMuch;

    public override Statistics Map(Shard shard, CancellationToken cancellation) =>
        own.Map(shard.Derive(() => mix(course.Value, shard), mixed => mixed.Bytes), cancellation);

    public override Statistics ReadStatistics(Unpacker unpacker) => own.ReadStatistics(unpacker);

    public override void AddStatistics(Statistics sum, Unpacker later) => own.AddStatistics(sum, later);

    public override Round After(Round earlier) =>
        earlier is StudentRound same ? new StudentRound(same.Course, own.After(same.Own), mix) : this;

    public override void Pack(Packer packer)
    {
        packer.Value(TeachingPass.Student);
        course.Pack(packer);
        own.Pack(packer);
    }
}
