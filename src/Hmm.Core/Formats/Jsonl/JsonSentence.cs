using System.Text;
using System.Text.Json;

namespace Hmm.Formats.Jsonl;

/// <summary>Reads the lines of a <c>jsonl</c> block into a batch, one after another.</summary>
internal sealed class JsonSentence(TextBlock block, Selection selection, JsonFields fields, SentenceBatch batch)
{
    private readonly byte[] wordName = Encoding.UTF8.GetBytes(fields.Words);
    private readonly byte[] tagName = Encoding.UTF8.GetBytes(fields.Tags);
    private readonly List<Slice> words = [];
    private readonly List<Slice> tags = [];
    private readonly List<List<Slice>> features = [];
    private Slice line;
    private bool hasWords;

    public static ReadOnlySpan<byte> Unescaped(scoped ref Utf8JsonReader json)
    {
        if (!json.ValueIsEscaped)
        {
            return json.ValueSpan;
        }

        byte[] plain = new byte[json.ValueSpan.Length];
        return plain.AsSpan(0, json.CopyString(plain));
    }

    public void Read(Slice text)
    {
        (line, hasWords) = (text, false);
        words.Clear();
        tags.Clear();
        features.Clear();
        features.AddRange(fields.Features?.Select(_ => new List<Slice>()) ?? []);
        try
        {
            ReadObject();
        }
        catch (Exception error) when (JsonRow.IsFault(error))
        {
            throw Broken(
                $"{Quoting.Quote(block.Text.Span.At(line))} is not a sentence in JSON. "
                    + """Write each on a line, as {"tokens": ["a", "b"], "tags": ["X", "Y"]}."""
            );
        }

        RequireLists();
        for (int i = 0; i < words.Count; i++)
        {
            var tag =
                tags.Count == 0 || (selection.Tags == TagUse.Optional && batch.Bytes(tags[i]) is [(byte)'_'])
                    ? default
                    : tags[i];
            if (words[i].Length == 0 || (tag.Length == 0 && selection.Tags == TagUse.Required))
            {
                throw Broken(
                    $"token {i + 1} {(words[i].Length == 0 ? "is empty" : "has no tag")}. Fill it in, or leave it out."
                );
            }

            batch.AddToken(words[i], tag, line);
            for (int f = 0; f < batch.FeatureColumns; f++)
            {
                batch.AddFeature(features[f][i]);
            }
        }
    }

    private void ReadObject()
    {
        var json = new Utf8JsonReader(block.Text.Span.At(line), JsonRow.Options);
        JsonRow.Expect(json.Read() && json.TokenType == JsonTokenType.StartObject);
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            var name = Unescaped(ref json);
            json.Read();
            if (name.SequenceEqual(wordName))
            {
                hasWords = true;
                ReadList(ref json, words);
            }
            else if (
                selection.Tags != TagUse.Ignored
                && name.SequenceEqual(tagName)
                && json.TokenType != JsonTokenType.Null
            )
            {
                ReadList(ref json, tags);
            }
            else if (
                fields.Features is { } further
                && Array.IndexOf(further, Encoding.UTF8.GetString(name)) is >= 0 and int f
            )
            {
                ReadList(ref json, features[f]);
            }
            else if (
                batch.FeatureColumns > 0
                && name.SequenceEqual("features"u8)
                && json.TokenType == JsonTokenType.StartArray
            )
            {
                while (json.Read() && json.TokenType != JsonTokenType.EndArray)
                {
                    features.Add([]);
                    ReadList(ref json, features[^1]);
                }
            }
            else
            {
                json.Skip();
            }
        }

        JsonRow.Expect(!json.Read());
    }

    /// <summary>Reads strings, numbers as they are spelt, and nulls as empty slices.</summary>
    private void ReadList(ref Utf8JsonReader json, List<Slice> values)
    {
        JsonRow.Expect(json.TokenType == JsonTokenType.StartArray && values.Count == 0);
        while (json.Read() && json.TokenType != JsonTokenType.EndArray)
        {
            int start = line.Start + (int)json.TokenStartIndex;
            values.Add(
                json.TokenType switch
                {
                    _ when values.Count == Limits.SentenceTokens => throw Broken(SentenceBatch.TooManyTokens),
                    JsonTokenType.String when json.ValueIsEscaped => batch.Keep(Unescaped(ref json)),
                    JsonTokenType.String => new Slice(start + 1, json.ValueSpan.Length),
                    JsonTokenType.Number => new Slice(start, json.ValueSpan.Length),
                    JsonTokenType.Null => default,
                    _ => throw new JsonException(),
                }
            );
        }
    }

    private void RequireLists()
    {
        if (!hasWords)
        {
            throw Broken(
                $"there is no field {Quoting.Quote(wordName)}. Give each sentence's tokens under it, as a list."
            );
        }

        if (tags.Count == 0 && words.Count > 0 && selection.Tags == TagUse.Required)
        {
            string others = block.Layout.Names.Count > 2 ? $", such as {Quoting.Some(block.Layout.Names.Skip(2))}" : "";
            throw Broken(
                $"there are no tags under {Quoting.Quote(fields.Tags)}. "
                    + $"Add them, or give `column` the field that holds them{others}."
            );
        }

        if (tags.Count > 0 && tags.Count != words.Count)
        {
            throw Broken($"there are {words.Count} tokens and {tags.Count} tags. Give a tag for every token.");
        }

        if (
            words.Count > 0
            && batch.FeatureColumns > 0
            && features.Take(batch.FeatureColumns).Count(list => list.Count == words.Count) < batch.FeatureColumns
        )
        {
            throw Broken(
                $"\"features\" needs {batch.FeatureColumns} lists, each with a value for every token. "
                    + "Add them, or check `features`."
            );
        }
    }

    private BrokenRowException Broken(string message) => block.Broken(line.Start, message);
}
