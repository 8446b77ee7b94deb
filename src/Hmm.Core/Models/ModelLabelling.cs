namespace Hmm;

/// <summary>A part of a model's training data whose tags were given by another model, its teacher.</summary>
public sealed record ModelLabelling
{
    internal ModelLabelling(long tokens, string? teacherKind, string? teacherSha256) =>
        (Tokens, TeacherKind, TeacherSha256) = (tokens, teacherKind, teacherSha256);

    /// <summary>The size of that part.</summary>
    public long Tokens { get; }

    /// <summary>The teacher's kind, as commands name it; null if the teacher was not named.</summary>
    public string? TeacherKind { get; }

    /// <summary>The SHA-256 of the teacher's model file, in hexadecimal.</summary>
    public string? TeacherSha256 { get; }

    /// <summary>The same in words.</summary>
    public override string ToString() =>
        $"{Tokens} tokens, by "
        + (TeacherKind is null ? "a teacher that was not named" : $"the {TeacherKind} with SHA-256 {TeacherSha256}");

    /// <summary>Reads all that is left, which for most models is nothing.</summary>
    internal static List<ModelLabelling> UnpackAll(Unpacker unpacker)
    {
        List<ModelLabelling> parts = [];
        while (unpacker.Remaining > 0)
        {
            var (tokens, teacher) = (unpacker.Value<long>(), unpacker.Texts());
            bool printable = teacher.All(text => text.All(char.IsAsciiLetterOrDigit));
            Unpacker.Require(tokens > 0 && teacher.Length is 0 or 2 && printable, "length");
            parts.Add(new(tokens, teacher.ElementAtOrDefault(0), teacher.ElementAtOrDefault(1)));
        }

        return parts;
    }

    internal void Pack(Packer packer)
    {
        packer.Value(Tokens);
        packer.Texts(TeacherKind is null ? [] : [TeacherKind, TeacherSha256!]);
    }
}
