using System.Globalization;
using System.Text;
using Hmm.Formats.Sources;

namespace Hmm.Formats.Vectors;

/// <summary>The text format of word2vec, GloVe and fastText: a word and its numbers on each line.</summary>
/// <param name="Words">The words, in the file's order, which is by frequency.</param>
/// <param name="Values">[word, dimension].</param>
internal sealed record VectorFile(Vocabulary Words, int Dimensions, float[] Values)
{
    /// <summary>The most rows that are read. Published files have millions, most of which are noise.</summary>
    public const int MaxWords = 250_000;

    public const int MaxDimensions = 4096;

    /// <summary>One file, which may be in an archive. Opening it says what is wrong with the path.</summary>
    public static CorpusFile At(string path) =>
        (Path.Exists(path) ? null : Archive.EntryAt(path)) ?? new CorpusFile(path, () => InputFile.Open(path));

    /// <summary>Reads a file in any encoding and packing, or the only file in an archive.</summary>
    public static VectorFile Read(CorpusFile file)
    {
        using var opened = new OpenedFile(file);
        using var entry = OnlyEntry(opened);
        var text = entry ?? opened;
        return text.Kind == FileKind.Text
            ? new VectorReader(text.File.Name, new DecodedInput(text.File.Name, text.Content, null, false)).Read()
            : throw new HmmException($"{text.File.Name}: this is not text. {VectorReader.Expected}");
    }

    /// <summary>Whether a file starts as vectors do, once it is unpacked.</summary>
    public static bool Recognises(CorpusFile file)
    {
        try
        {
            using var opened = new OpenedFile(file);
            using var entry = OnlyEntry(opened);
            var text = entry ?? opened;
            return text.Kind == FileKind.Text
                && VectorReader.Recognises(new DecodedInput(file.Name, text.Content, null, false).Read().Span);
        }
        catch (HmmException)
        {
            return false;
        }
    }

    /// <summary>Writes the words' vectors under a header. A space in a word becomes _, as word2vec has it.</summary>
    public static void Write(WordVectors vectors, Stream output)
    {
        using var text = new StreamWriter(output, leaveOpen: true) { NewLine = "\n" };
        var (words, vector) = (vectors.Vocabulary.Words, new float[vectors.Dimensions]);
        var line = new StringBuilder();
        text.WriteLine(FormattableString.Invariant($"{words.Count} {vector.Length}"));
        for (int word = 0; word < words.Count; word++)
        {
            line.Clear().AppendJoin('_', words.Text(word).Split([' ', '\t', '\r', '\n']));
            vectors.Read(word, vector);
            foreach (float value in vector)
            {
                line.Append(CultureInfo.InvariantCulture, $" {value:F4}");
            }

            text.WriteLine(line);
        }
    }

    /// <returns>Null if it is no archive.</returns>
    private static OpenedFile? OnlyEntry(OpenedFile archive)
    {
        if (archive.Kind is not (FileKind.Zip or FileKind.Tar))
        {
            return null;
        }

        var entries = Archive.Entries(archive).FindAll(entry => !Listing.IsHidden(entry.Relative!));
        return entries is [var only]
            ? new OpenedFile(only)
            : throw new HmmException(
                $"{archive.File.Name}: this archive has {entries.Count} files, such as "
                    + $"{Quoting.Some(entries.Select(entry => entry.Relative!))}. Name one after it and a slash."
            );
    }
}
