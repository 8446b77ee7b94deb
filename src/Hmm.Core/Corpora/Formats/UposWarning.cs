using Hmm.Models;
using Hmm.Text;

namespace Hmm.Corpora.Formats;

/// <summary>UPOS is where tags go when no field is named, even if those there are not the model's.</summary>
internal static class UposWarning
{
    /// <returns>The warning for a block that is to be written as CoNLL-U, or null if it needs none.</returns>
    public static string? For(TextBlock block, Model model, string? column)
    {
        var found = block.Layout.SampleTags;
        return
            (column ?? model.Schema.Field) is null
            && block.Format is ConlluFormat
            && 2 * found.Count(tag => model.Tags.Find(tag) < 0) > found.Count
            ? $"{block.Source}: the model's tags replace those in upos, such as {Quoting.Some(found, 3)}, "
                + "which are of another kind. To keep them, name another field, as in --column misc."
            : null;
    }
}
