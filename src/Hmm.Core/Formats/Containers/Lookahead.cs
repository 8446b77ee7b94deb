using Hmm.Formats.Sources;

namespace Hmm.Formats.Containers;

/// <summary>Stretches of text, of which the first can be looked at before they are read.</summary>
/// <param name="read">Gives the next stretch, which is valid until it is called again; empty at the end.</param>
internal sealed class Lookahead(Func<ReadOnlyMemory<byte>> read)
{
    private ArrayBufferWriter<byte>? held = new();
    private bool ended;

    public ReadOnlySpan<byte> Head => held!.WrittenSpan;

    public static Lookahead Of(IEnumerable<ReadOnlyMemory<byte>> stretches)
    {
        var walk = stretches.Where(stretch => !stretch.IsEmpty).GetEnumerator();
        return new(() => walk.MoveNext() ? walk.Current : default);
    }

    /// <summary>Lengthens the head until it shows enough, or is as long as any that is judged.</summary>
    public void Until(Func<ReadOnlySpan<byte>, bool> enough)
    {
        while (!ended && Head.Length < DecodedInput.Stretch && !enough(Head))
        {
            var stretch = read();
            ended = stretch.IsEmpty;
            held!.Write(stretch.Span);
        }
    }

    public ReadOnlyMemory<byte> Read()
    {
        var stretch = held is { WrittenCount: > 0 } ? held.WrittenMemory : ended ? default : read();
        (held, ended) = (null, ended || stretch.IsEmpty);
        return stretch;
    }
}
