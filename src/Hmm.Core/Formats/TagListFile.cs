using System.Text;
using Hmm.Formats.Sources;

namespace Hmm.Formats;

/// <summary>Files with a key, a tab and some tags on each line: tag dictionaries, lexicons and tag maps.</summary>
internal static class TagListFile
{
    /// <summary>Reads <c>word TAB tag tag ...</c>. A word on several lines has the tags of them all.</summary>
    public static Dictionary<string, IReadOnlyList<string>> ReadLexicon(CorpusFile file) =>
        Read(file, "word<TAB>tag tag ...")
            .GroupBy(entry => entry.Key)
            .ToDictionary(
                word => word.Key,
                word => (IReadOnlyList<string>)[.. word.SelectMany(entry => entry.Tags).Distinct()]
            );

    /// <summary>Reads <c>tag TAB tag</c>.</summary>
    public static Dictionary<string, string> ReadMap(CorpusFile file)
    {
        Dictionary<string, string> map = [];
        foreach (var (line, tag, targets) in Read(file, "tag<TAB>new tag"))
        {
            map[tag] =
                targets is [var target] && map.GetValueOrDefault(tag, target) == target
                    ? target
                    : throw new HmmException(
                        $"{file.Name}:{line}: {Quoting.Quote(tag)} is mapped to more than one tag. Keep one."
                    );
        }

        return map;
    }

    /// <summary>The sign # and hashtags are words too, if tags follow them as they follow other words.</summary>
    private static bool IsComment(string line, bool tabbed) =>
        line[0] == '#'
        && (
            line.Contains('\t')
                ? line.Split('\t')[0].TrimEnd().Contains(' ')
                : Sample.Words(line) is var words
                    && (
                        words.Length == 1
                        || (
                            words[1..].Any(word => word.Any(char.IsLower) && !FamiliarNames.IsTag(word))
                            && (tabbed || words[0].Trim('#') == "")
                        )
                        || (tabbed && words.Length > 2)
                    )
        );

    /// <summary>Some programs save every cell of a table in quotation marks.</summary>
    private static bool IsQuoted(string cell) => cell is ['"', _, .., '"'];

    private static string Decode(CorpusFile file)
    {
        using var opened = new OpenedFile(file);
        var input = new DecodedInput(file.Name, opened.Content, named: null, live: false);
        var text = new ArrayBufferWriter<byte>();
        while (input.Read() is { IsEmpty: false } stretch)
        {
            // Strings and their table take several times the room of the text.
            Buffers.Require(8.0 * text.WrittenCount, $"{file.Name}: this list", "Leave out its rare words.");
            text.Write(stretch.Span);
        }

        int fault = Encodings.FirstFault(text.WrittenSpan);
        return fault < 0
            ? Encoding.UTF8.GetString(text.WrittenSpan)
            : throw new HmmException(
                $"{file.Name}:{text.WrittenSpan[..fault].Count((byte)'\n') + 1}: this line's encoding is not clear. "
                    + "Save the file as UTF-8."
            );
    }

    private static List<(long Line, string Key, string[] Tags)> Read(CorpusFile file, string shape)
    {
        string text = Decode(file);
        using var reader = new StringReader(text);
        List<(long, string, string[])> entries = [];
        bool tabbed = text.Contains('\t');
        for (long number = 1; reader.ReadLine()?.Trim(' ', '\t') is { } line; number++)
        {
            // Only a tab lets a key hold spaces.
            string[] parts = line.Split(line.Contains('\t') ? '\t' : ' ', 2);
            parts = Array.TrueForAll(parts, IsQuoted)
                ? Array.ConvertAll(parts, cell => cell[1..^1].Replace("\"\"", "\""))
                : parts;
            if (line.Length > 0 && !IsComment(line, tabbed))
            {
                entries.Add(
                    parts.Length == 2
                        ? (
                            number,
                            Spelling.Compose(parts[0].TrimEnd(' ')),
                            parts[1].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)
                        )
                        : throw new HmmException(
                            $"{file.Name}:{number}: {Quoting.Quote(line)} has no tag. Write each line as {shape}"
                        )
                );
            }
        }

        return entries.Count > 0
            ? entries
            : throw new HmmException($"{file.Name}: this file is empty. Write each line as {shape}");
    }
}
