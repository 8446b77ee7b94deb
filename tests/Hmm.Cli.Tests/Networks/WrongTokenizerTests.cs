using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Hmm.Onnx;

namespace Hmm.Tests.Networks;

/// <summary>Faults at which the tokenizers' library ends its process.</summary>
public class WrongTokenizerTests
{
    [Fact]
    public void A_table_of_replacements_is_used_if_it_is_whole_and_else_is_refused()
    {
        byte[] whole = Table(leaf: 256, text: 0, "a\0"u8);
        Assert.Equal([0], Replacing(Convert.ToBase64String(whole)).Split("b"));

        byte[][] broken =
        [
            [],
            new byte[4],
            whole[..1000],
            Table(leaf: 512, text: 0, "a\0"u8),
            Table(leaf: 256, text: 3, "a\0"u8),
            Table(leaf: 256, text: 1, "é\0"u8),
            Table(leaf: 256, text: 0, [0xFF, 0]),
        ];
        string[] tables = [null, .. broken.Select(table => Convert.ToBase64String(table))];
        Assert.All(tables, table => AssertRefused(() => Replacing(table), "precompiled_charsmap"));
    }

    [Theory]
    [InlineData("\"a b\"")]
    [InlineData("""["a", "b"]""")]
    public void A_merge_must_have_room_for_the_prefix(string merge)
    {
        Assert.Equal([3], Merging(merge.Replace("b", "##b")).Split("ab"));
        AssertRefused(() => Merging(merge), "merges");
    }

    [Theory]
    [InlineData("normalizer", """{ "type": "Prepend", "prepend": "" }""", "prepend")]
    [InlineData("pre_tokenizer", """{ "type": "FixedLength", "length": 0 }""", "length")]
    public void A_step_of_no_length_is_refused(string name, string step, string why)
    {
        const string Model = """{ "type": "BPE", "vocab": { "a": 0 }, "merges": [] }""";
        AssertRefused(() => Load($"\"{name}\": {step}, \"model\": {Model}"), why);
    }

    [Fact]
    public void A_fault_that_only_a_word_shows_is_an_error_and_other_words_are_still_split()
    {
        var tokenizer = Load(
            """
            "normalizer": { "type": "Replace", "pattern": { "Regex": "(a|aa)+\\1b" }, "content": "" },
            "model": { "type": "BPE", "vocab": { "a": 0 }, "merges": [] }
            """
        );

        string[] words = ["a", new string('a', 60) + "cb"];
        var error = Assert.Throws<HmmException>(() => tokenizer.Split(words));
        Assert.Matches("^tokenizer.json: this cannot split \"aaa.*retry-limit", error.Message);
        Assert.Equal([0, 0], tokenizer.Split("aa"));
    }

    [Fact]
    public void A_program_that_can_start_no_process_splits_words_on_a_thread()
    {
        var file = """{ "model": { "type": "BPE", "vocab": { "a": 0, "b": 1 }, "merges": [] } }"""u8.ToArray();
        Assert.Equal([1, 0], new PieceTokenizer(new("tokenizer.json", file), TokenizerLink.OnThread).Split("ba"));
    }

    /// <summary>A trie of 512 units with the one key "b", and its replacements.</summary>
    private static byte[] Table(int leaf, int text, ReadOnlySpan<byte> texts)
    {
        int[] units = new int[512];
        units['b'] = ((leaf ^ 'b') << 10) | (1 << 8) | 'b';
        units[256] = int.MinValue | text;
        return [.. BitConverter.GetBytes(4 * units.Length), .. MemoryMarshal.AsBytes<int>(units), .. texts];
    }

    private static PieceTokenizer Replacing(string table) =>
        Load(
            $$"""
            "normalizer": { "type": "Sequence", "normalizers": [
              { "type": "Precompiled", "precompiled_charsmap": {{JsonSerializer.Serialize(table)}} } ] },
            "model": { "type": "BPE", "vocab": { "a": 0, "b": 1 }, "merges": [] }
            """
        );

    private static PieceTokenizer Merging(string merge) =>
        Load(
            $$"""
            "model": { "type": "BPE", "continuing_subword_prefix": "##", "merges": [{{merge}}],
                       "vocab": { "a": 0, "b": 1, "##b": 2, "ab": 3 } }
            """
        );

    private static PieceTokenizer Load(string fields) =>
        new(new ExportFile("tokenizer.json", Encoding.UTF8.GetBytes($"{{{fields}}}")));

    private static void AssertRefused(Func<PieceTokenizer> load, string why) =>
        Assert.StartsWith($"tokenizer.json: this tokenizer's {why}", Assert.Throws<HmmException>(load).Message);
}
