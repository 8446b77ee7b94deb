using System.Text;
using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm.Core.Tests.Formats;

public class DecodingTests
{
    private const string Text = "el\tD\nniño\tN\n\ncafé\tN\nestá\tV\n";
    private const string Read = "el/D niño/N | café/N está/V";

    private static readonly Dictionary<string, byte[]> Spellings = new()
    {
        ["a byte-order mark"] = [0xEF, 0xBB, 0xBF, .. Utf8(Text)],
        ["UTF-16"] = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Text)],
        ["UTF-16 with no mark"] = Encoding.Unicode.GetBytes(Text),
        ["big-endian UTF-16"] = [0xFE, 0xFF, .. Encoding.BigEndianUnicode.GetBytes(Text)],
        ["big-endian UTF-16 with no mark"] = Encoding.BigEndianUnicode.GetBytes(Text),
        ["UTF-32"] = [0xFF, 0xFE, 0, 0, .. Encoding.UTF32.GetBytes(Text)],
        ["Latin-1"] = Encoding.Latin1.GetBytes(Text),
        ["gzip"] = Files.Gzip(Utf8(Text)),
        ["gzip in two members"] = [.. Files.Gzip(Utf8(Text[..7])), .. Files.Gzip(Utf8(Text[7..]))],
        ["gzip of UTF-16"] = Files.Gzip([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Text)]),
        ["CRLF"] = Utf8(Text.Replace("\n", "\r\n")),
        ["CRLF with the CR doubled"] = Utf8(Text.Replace("\n", "\r\r\n")),
        ["CR"] = Utf8(Text.Replace('\n', '\r')),
        ["decomposed accents"] = Utf8(Text.Normalize(NormalizationForm.FormD)),
        ["spaces"] = Utf8(Text.Replace("\t", "   ")),
        ["trailing blanks"] = Utf8(Text.Replace("\n", " \t\n")),
        ["extra empty lines"] = Utf8("\n\n" + Text.Replace("\n\n", "\n\n\n\n") + "\n\n"),
        ["many empty lines first"] = Utf8(new string('\n', 200_000) + Text),
        ["no last newline"] = Utf8(Text.TrimEnd()),
    };

    public static TheoryData<string> SpellingNames => [.. Spellings.Keys];

    [Theory]
    [MemberData(nameof(SpellingNames))]
    public void The_same_content_gives_the_same_model(string spelling) =>
        Assert.Equal(Model(Utf8(Text)), Model(Spellings[spelling]));

    [Fact]
    public void The_first_odd_byte_may_come_long_after_the_start()
    {
        List<string> said = [];
        byte[] bytes = Encodings.Western.GetBytes(Files.Repeat("a\tX\nb\tY\n\n", 50_000) + "“café”\tX\n");
        Assert.Equal("“café”", Files.Of(bytes, new() { Say = said.Add }).Sentences().Last().Tokens[0]);
        Assert.Contains("windows-1252 (a guess", said[^1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void A_first_odd_character_that_straddles_two_reads_is_still_UTF_8(int before)
    {
        string text = new string('\n', DecodedInput.Stretch - before) + "😀 x\n";
        Assert.Equal("😀 x", Files.Of(text).Show());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(30_000)]
    public void A_file_that_mixes_encodings_is_refused_at_the_line(int between)
    {
        byte[] filler = Utf8(Files.Repeat("a\tX\n\n", between));
        string late = $"f:{7 + (2 * between)}: ";
        Assert.StartsWith(
            late,
            Files.Of([.. Utf8(Text + "\n"), .. filler, .. Encoding.Latin1.GetBytes("né\tV\n")]).Refusal()
        );
        Assert.StartsWith(
            late,
            Files.Of([.. Encoding.Latin1.GetBytes(Text + "\n"), .. filler, .. Utf8("né\tV\n")]).Refusal()
        );
    }

    [Theory]
    [InlineData("windows-1251", "собака")]
    [InlineData("cp1250", "mały")]
    [InlineData("gbk", "小狗跑了")]
    [InlineData("shift_jis", "東京、")]
    public void Another_code_page_is_refused_until_it_is_named(string encoding, string word)
    {
        byte[] bytes = Encodings.Named(encoding).GetBytes($"{word}\tN\n");
        Assert.Contains("`encoding`", Files.Of(bytes).Refusal());
        Assert.Equal($"{word}/N", Files.Of(bytes, new() { Encoding = encoding }).Show());
    }

    [Fact]
    public void Western_signs_and_accents_raise_no_doubt()
    {
        const string Line = "«¿Qué?» 5m³ ±½° l´été col·lecció créée ·······";
        Assert.Equal(Line, Files.Of(Encoding.Latin1.GetBytes(Line), new() { Format = "lines" }).Show());
    }

    [Fact]
    public void A_gzip_file_that_is_cut_anywhere_is_refused_unless_nothing_is_lost()
    {
        byte[] whole = Files.Gzip(Utf8(Text));
        Assert.Equal(Read, Files.Of(whole).Show());
        for (int length = 2; length < whole.Length - 1; length++)
        {
            Assert.Contains("damaged or cut short", Files.Of(whole[..length]).Refusal());
        }
    }

    [Theory]
    [InlineData("PK\u0003\u0004rest", "zip file is damaged")]
    [InlineData("%PDF-1.7\n", "PDF")]
    [InlineData("a\tX\nb\0\tY\nc\tZ\n", "f:2: this line is not utf-8 text")]
    public void What_is_not_text_is_called_what_it_is(string bytes, string message) =>
        Assert.Contains(message, Files.Of(bytes).Refusal());

    [Fact]
    public void An_unknown_encoding_is_a_wrong_call() =>
        Assert.Throws<OptionException>(() => Files.Of(Text, new() { Encoding = "klingon" }).Show());

    [Fact]
    public void Lexicons_and_maps_are_decoded_as_corpora_are()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllBytes(folder["lexicon"], Files.Gzip(Encoding.Latin1.GetBytes("café\tN A\rel\tD")));
        File.WriteAllBytes(folder["map"], Encoding.Unicode.GetBytes("\"Ñ\"\t\"N\"\r\n"));
        Assert.Equal(["N", "A"], TagListFile.ReadLexicon(Hmm.Formats.Sources.CorpusFile.At(folder["lexicon"]).Single())["café"]);
        Assert.Equal("N", TagListFile.ReadMap(Hmm.Formats.Sources.CorpusFile.At(folder["map"]).Single())["Ñ"]);
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Model(byte[] corpus)
    {
        var file = new MemoryStream();
        Tagger.Train(Files.Of(corpus)).Save(file);
        return file.ToArray();
    }
}
