using Hmm.Primitives;
using Hmm.Text;

namespace Hmm.Core.Tests.Data;

public class VocabularyTests
{
    [Fact]
    public void Entries_that_differ_in_one_byte_or_in_their_length_are_told_apart_and_a_glance_is_never_wrong()
    {
        byte[][] entries =
        [
            .. from length in Enumerable.Range(0, 20)
            from changed in Enumerable.Range(-1, length + 1)
            select Enumerable.Range(0, length).Select(i => (byte)(i == changed ? 0xFF : 0)).ToArray(),
        ];
        var words = new Vocabulary();

        Assert.Equal(Enumerable.Range(0, entries.Length), entries.Select(entry => words.Add(entry)));

        int[] glanced =
        [
            .. entries.Select(entry =>
                words.Glance(words.Expect([7, .. entry, .. "and what follows"u8], new Slice(1, entry.Length)))
            ),
        ];
        Assert.All(glanced.Index(), found => Assert.Contains(found.Item, new[] { found.Index, -1 }));
        Assert.InRange(glanced.Count(id => id >= 0), 40, entries.Count(entry => entry.Length < 12));
        Assert.Equal(-1, words.Glance(words.Expect([0, 0], new Slice(0, 2))));
    }
}
