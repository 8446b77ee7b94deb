using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.IO.Hashing;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Models;

/// <summary>One battery for every kind of model, before and after a save.</summary>
public class EveryModelTests
{
    private static readonly ConcurrentDictionary<ModelKind, Tagger> Trained = [];

    public static TheoryData<ModelKind> Kinds { get; } = [.. Fixtures.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_saved_model_is_the_same_model(ModelKind kind)
    {
        var (model, loaded) = (Model(kind), Model(kind).Reloaded());
        Assert.Equal(model.Bytes(), loaded.Bytes());
        Assert.Equal(Answers(model), Answers(loaded));
        Assert.InRange(loaded.Evaluate(HeldOut).Accuracy, kind == ModelKind.Baseline ? 0.65 : 0.8, 1);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Sixteen_threads_on_one_model_get_the_serial_result(ModelKind kind)
    {
        var (serial, shared) = (Answers(Model(kind)), Model(kind).Reloaded());
        var results = new List<string>[16];
        var threads = Enumerable.Range(0, 16).Select(i => new Thread(() => results[i] = Answers(shared))).ToList();
        threads.ForEach(thread => thread.Start());
        threads.ForEach(thread => thread.Join());
        Assert.All(results, result => Assert.Equal(serial, result));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_sentence_gets_the_same_answer_alone_as_after_others(ModelKind kind)
    {
        var used = Model(kind).Reloaded();
        Samples
            .Sentences()
            .ToList()
            .ForEach(sentence => used.Tag(sentence, new TagOptions { KeepTags = true, Nbest = 2 }));
        Assert.All(HeldOut.Sentences().Take(5), sentence =>
            Assert.Equal(Answer(Model(kind).Reloaded(), sentence), Answer(used, sentence))
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Sentences_tagged_together_get_the_tags_that_each_gets_alone(ModelKind kind)
    {
        string[] longest = [.. Samples.Sentences().SelectMany(sentence => sentence.Tokens)];
        string[][] text = [.. HeldOut.Sentences().Select(s => s.Tokens.ToArray()), ["Zorp"], longest, ["."]];
        using var output = new MemoryStream();
        Model(kind).TagCorpus(Corpus.From(text.Select(words => new Sentence(words))), output, format: "columns");
        Assert.Equal(
            string.Concat(text.Select(s => string.Concat(s.Zip(Model(kind).Tag(s), (w, t) => $"{w}\t{t}\n")) + "\n")),
            System.Text.Encoding.UTF8.GetString(output.ToArray())
        );
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Pruning_hardly_moves_a_marginal_and_shortens_no_list_of_the_best(ModelKind kind) =>
        Assert.All([.. HeldOut.Sentences(), Parse("the"), Parse(".")], sentence =>
        {
            var options = new TagOptions { Marginals = true, Nbest = 5 };
            var found = Model(kind).Tag(sentence, options);
            var exact = Model(kind).Tag(sentence, options with { Exact = true });
            Assert.All(exact.Marginals.Zip(found.Marginals), token =>
                Assert.All(token.First, tag => AssertClose(tag.Value, token.Second.GetValueOrDefault(tag.Key), 1e-3))
            );
            Assert.True(found.Nbest.Count == 5 || kind is not (ModelKind.Crf or ModelKind.Memm));
        });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Asking_for_more_does_not_change_the_tags(ModelKind kind) =>
        Assert.All(HeldOut.Sentences(), sentence =>
            Assert.Equal(
                Model(kind).Tag(sentence.Tokens),
                Model(kind).Tag(sentence, new TagOptions { Marginals = true }).Tags
            )
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Labels_are_kept_whole_and_none_is_taken_for_padding(ModelKind kind)
    {
        string[] tags = ["B-人名", "B-creative-work", "-LRB-", "NOUN", "/", "#", "*", "STOP", "<s>"];
        var sentence = new Sentence([.. tags.Select((_, i) => $"w{i}")], tags);
        var model = Tagger.Train(Corpus.From(Enumerable.Repeat(sentence, 10)), new TrainOptions { Kind = kind });
        Assert.Equal(tags, model.Reloaded().Tag(sentence.Tokens));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void No_decoder_gives_an_illegal_sequence(ModelKind kind) =>
        Assert.All([SpanScheme.Iob1, SpanScheme.Bio, SpanScheme.Bioes], scheme =>
        {
            Sentence Names(string words, params TagSpan[] spans) =>
                new(words.Split(' '), TagSpan.ToTags(spans, words.Split(' ').Length, scheme));
            Sentence[] corpus =
            [
                Names("John Smith", new TagSpan("PER", 0, 2)),
                Names("New York", new TagSpan("LOC", 0, 2)),
                Names("to Oslo Rome", new("LOC", 1, 2), new("LOC", 2, 3)),
            ];
            var model = Tagger.Train(Corpus.From(corpus), new TrainOptions { Kind = kind }).Reloaded();
            foreach (
                var sentence in Sequences(["John", "York", "Rome", "zorp"], 2).Select(words => new Sentence(words))
            )
            {
                TagOptions[] ways =
                [
                    new(),
                    new() { Decoder = Decoding.Posterior },
                    new() { Nbest = 50 },
                    new() { Nbest = 50, Exact = true },
                ];
                var paths = ways.Select(way => model.Tag(sentence, way))
                    .SelectMany(tagged => (tagged.Nbest ?? []).Select(path => path.Tags).Append(tagged.Tags));
                Assert.All(paths, tags => Assert.Equal(TagSpan.ToTags(TagSpan.FromTags(tags), 2, scheme), tags));
            }
        });

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_mutated_file_with_a_right_checksum_gives_a_model_or_our_own_error(ModelKind kind)
    {
        var small = Corpus.From(Samples.Sentences().Take(3));
        var states = Tagger.Learn(small, new EmOptions { States = 2 });
        var options = new TrainOptions { Kind = kind, Hidden = kind == ModelKind.Lstm ? 16 : null };
        byte[] good = Tagger.Train(small, options with { StatesFrom = kind == ModelKind.Crf ? states : null }).Bytes();
        var random = new Random(1);
        int refused = 0;
        for (int i = 0; i < 1200; i++)
        {
            byte[] bytes = kind == ModelKind.Bigram && i % 2 == 0 ? states.Bytes() : [.. good];
            bytes[random.Next(20, random.Next(2) == 0 ? bytes.Length : Math.Min(2500, bytes.Length))] = (byte)(
                random.Next(3) == 0 ? 0xFF : random.Next(random.Next(257))
            );
            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(^8), XxHash64.HashToUInt64(bytes.AsSpan(..^8)));
            try
            {
                var model = Tagger.Load(new MemoryStream(bytes));
                model.Tag(Parse("The zorp is here ."), new TagOptions { Marginals = true, Nbest = 2 });
                model.Typical();
            }
            catch (HmmException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 50, 1199);
    }

    private static Tagger Model(ModelKind kind) =>
        Trained.GetOrAdd(kind, _ => Tagger.Train(Samples, new TrainOptions { Kind = kind }));

    private static List<string> Answers(Tagger model) =>
        [.. HeldOut.Sentences().Select(sentence => Answer(model, sentence))];

    private static string Answer(Tagger model, Sentence sentence) =>
        model.Tag(sentence) is var tagged ? $"{string.Join(' ', tagged.Tags)} {tagged.LogProbability:R}" : "";
}
