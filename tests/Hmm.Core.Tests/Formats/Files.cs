using System.IO.Compression;
using System.Text;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Formats.Sources;

namespace Hmm.Core.Tests.Formats;

/// <summary>Corpora in memory, and what is read from them as one line that a test can spell out.</summary>
internal static class Files
{
    public static Corpus Of(string text, CorpusOptions options = null) => Of(Encoding.UTF8.GetBytes(text), options);

    public static Corpus Of(byte[] bytes, CorpusOptions options = null) =>
        new([new CorpusFile("f", () => new MemoryStream(bytes))], options);

    /// <summary>A pipe that gives its bytes in pieces of random sizes.</summary>
    public static Corpus Piped(byte[] bytes, int seed, CorpusOptions options) =>
        new([new CorpusFile("f", () => new Trickle(bytes, new Random(seed)))], options with { Live = true });

    /// <summary>The sentences as <c>word/TAG word/TAG | word/TAG</c>.</summary>
    public static string Show(this Corpus corpus) => Show(corpus.Sentences());

    public static string Show(IEnumerable<Sentence> sentences) =>
        string.Join(
            " | ",
            sentences.Select(s =>
                string.Join(' ', s.Tokens.Select((word, i) => s.Tags?[i] is { } tag ? $"{word}/{tag}" : word))
            )
        );

    public static string Refusal(this Corpus corpus) => Assert.ThrowsAny<HmmException>(corpus.Show).Message;

    public static string Convert(
        this Corpus corpus,
        string to,
        SpanScheme? scheme = null,
        Dictionary<string, string> map = null
    ) => Written(output => new Converter(CorpusFormat.Named(to), scheme, TagMap.Of(map)).Convert(corpus.Input, output));

    public static string Tagged(this Tagger tagger, Corpus corpus, string to = null, TagOptions options = null) =>
        Written(output => tagger.TagCorpus(corpus, output, options, to));

    /// <summary>A CoNLL-U row.</summary>
    public static string Row(object id, string word, string upos = "_", string xpos = "_", string feats = "_") =>
        $"{id}\t{word}\t_\t{upos}\t{xpos}\t{feats}\t_\t_\t_\t_\n";

    public static string Repeat(string text, int times) => string.Concat(Enumerable.Repeat(text, times));

    public static byte[] Gzip(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The path of one of the made-up inputs.</summary>
    public static string Input(string name) => Path.Join(Repository.Root, "tests", "Inputs", name);

    public static byte[] Bytes(Action<Stream> write)
    {
        var output = new MemoryStream();
        write(output);
        return output.ToArray();
    }

    private static string Written(Action<Stream> write) => Encoding.UTF8.GetString(Bytes(write));

    private sealed class Trickle(byte[] bytes, Random random) : MemoryStream(bytes)
    {
        private readonly int most = 1 << random.Next(8);

        public override bool CanSeek => false;

        public override int Read(byte[] buffer, int offset, int count) =>
            base.Read(buffer, offset, Math.Min(count, 1 + random.Next(most)));
    }
}
