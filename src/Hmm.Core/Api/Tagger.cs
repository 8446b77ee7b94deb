using Hmm.Api;
using Hmm.Formats.Sources;
using Hmm.Formats.Vectors;
using Hmm.Metrics;
using Hmm.Models;
using Hmm.Models.Markov;
using Hmm.Pictures;
using Hmm.Tagging;

namespace Hmm;

/// <summary>
/// A trained model of any kind, and everything one can ask of it. Any number of threads may share one.
/// </summary>
/// <remarks>Input that cannot be used gives an <see cref="HmmException"/>.</remarks>
public sealed class Tagger
{
    internal Tagger(Model model) => Model = model;

    /// <summary>What kind of model it is.</summary>
    public ModelKind Kind => Model.Kind;

    /// <summary>The tags, or states, that it gives.</summary>
    public IReadOnlyList<string> Tags => Model.Tags.Names;

    /// <summary>The columns of numbers that it reads, in the order of <see cref="Sentence.Readings"/>.</summary>
    public IReadOnlyList<string> Observed => Model.Schema.Readings?.Columns ?? [];

    /// <summary>Each state's share, stay and readings. Empty for a model counted from words, or a linear one.</summary>
    public IReadOnlyList<StateSummary> States => Model.Summarise();

    /// <summary>The parts of its training data that were labelled by other models, and by which.</summary>
    public IReadOnlyList<ModelLabelling> ModelLabelled => Model.ModelLabelled;

    internal Model Model { get; }

    /// <summary>Trains on tagged sentences.</summary>
    public static Tagger Train(Corpus corpus, TrainOptions? options = null, CancellationToken cancellation = default) =>
        new((options ?? new TrainOptions()).Run(corpus, cancellation));

    /// <summary>Learns an HMM from untagged or partly tagged sentences, by Baum-Welch.</summary>
    public static Tagger Learn(Corpus text, EmOptions options, CancellationToken cancellation = default) =>
        new(options.Run(text, cancellation));

    /// <summary>Learns word vectors from raw text, for <see cref="TrainingOptions.Vectors"/>.</summary>
    public static Tagger LearnVectors(
        Corpus text,
        VectorOptions? options = null,
        CancellationToken cancellation = default
    ) => new((options ?? new VectorOptions()).Run(text, cancellation));

    /// <summary>Reads a model with vectors, or a text file of word2vec, GloVe or fastText, packed or not.</summary>
    public static Tagger LoadVectors(string path) => new(ModelRegistry.ReadVectors(VectorFile.At(path)));

    /// <summary>Makes a model of a Hugging Face token classifier in ONNX. This needs the package Hmm.Onnx.</summary>
    /// <param name="folder">Has config.json, tokenizer.json, and model.onnx there or under onnx/.</param>
    /// <param name="scheme">How its labels mark spans: by default what they look like, which is never IOB1.</param>
    public static Tagger Import(string folder, SpanScheme? scheme = null) => new(ModelRegistry.Import(folder, scheme));

    /// <summary>Reads a bare encoder, exported likewise, for <see cref="TrainOptions.Encoder"/>.</summary>
    public static Tagger ImportEncoder(string folder) => new(ModelRegistry.ImportEncoder(folder));

    /// <summary>Reads a model file, or an HMM written as JSON.</summary>
    public static Tagger Load(string path) => new(ModelRegistry.Read(InputFile.ReadAll(path), path));

    /// <inheritdoc cref="Load(string)"/>
    public static Tagger Load(Stream stream) => new(ModelRegistry.Read(InputFile.ReadAll(stream), "model"));

    /// <summary>
    /// Gives a loaded MEMM or CRF the <see cref="TrainOptions.FeatureFunction"/> that it was trained with.
    /// </summary>
    public Tagger With(FeatureFunction function) => new(Model.With(function).Recording(ModelLabelled));

    /// <summary>Writes the model file. A file already there is replaced only once the new one is whole.</summary>
    public void Save(string path) => AtomicFile.Write(path, ModelFile.ToBytes(Model));

    /// <summary>Writes the model file to a stream.</summary>
    public void Save(Stream stream) => stream.Write(ModelFile.ToBytes(Model));

    /// <summary>Writes a first-order HMM as JSON, or vectors in word2vec's text format.</summary>
    public void Export(Stream stream) => Model.Export(stream);

    /// <summary>The likeliest tags of a sentence.</summary>
    public IReadOnlyList<string> Tag(IReadOnlyList<string> tokens) =>
        Tag(new Sentence(tokens), null, scored: false).Tags;

    /// <summary>The tags of a sentence, with their probability and whatever the options ask for.</summary>
    public TaggedSentence Tag(Sentence sentence, TagOptions? options = null) => Tag(sentence, options, scored: true);

    /// <summary>Tags a corpus on every core, and writes it with all else in it kept.</summary>
    /// <param name="corpus">The sentences.</param>
    /// <param name="output">Where to write them.</param>
    /// <param name="options">How to tag.</param>
    /// <param name="format">The format to write: by default the one that was read.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void TagCorpus(
        Corpus corpus,
        Stream output,
        TagOptions? options = null,
        string? format = null,
        CancellationToken cancellation = default
    )
    {
        var tagger = new BlockTagger(Model, options, corpus.Input.Options.Column, format);
        tagger.Tag(corpus.Input, output, null, cancellation);
    }

    /// <summary>
    /// Tags each file of a corpus into a folder, under its own relative name and with its own packing.
    /// </summary>
    /// <remarks>The folder is made if it is missing. Each file appears whole or not at all.</remarks>
    /// <param name="corpus">The files.</param>
    /// <param name="folder">Where to write them.</param>
    /// <param name="options">How to tag.</param>
    /// <param name="format">The format to write: by default the one that was read.</param>
    /// <param name="cancellation">Stops the work.</param>
    public void TagFiles(
        Corpus corpus,
        string folder,
        TagOptions? options = null,
        string? format = null,
        CancellationToken cancellation = default
    )
    {
        var tagger = new BlockTagger(Model, options, corpus.Input.Options.Column, format);
        foreach (var (input, path) in OutputFiles.Prepare(corpus.Input.Files, folder, format))
        {
            using var file = new AtomicFile(path);
            tagger.TagFile(input, corpus.Input.Options, file.Stream, null, cancellation);
            file.Commit();
        }
    }

    /// <summary>The natural log of the probability of a sentence's words and whichever tags it has.</summary>
    /// <remarks>A model that is not an HMM gives that of the tags given the words, and so needs some tags.</remarks>
    public double Score(Sentence sentence)
    {
        if (!Model.IsGenerative && sentence.Tags is null)
        {
            throw Model.NotGenerative("give the probability of words");
        }

        var query = Query.For(Model, new TagOptions { KeepTags = true, Exact = true }, scored: true);
        using var decoder = Decoder.Borrow(Model);
        return decoder.Item.Batch.Hold(query.Selection(Model, null), sentence) is { Count: > 0 } batch
            ? decoder.Item.Score(batch.All, query)
            : throw new HmmException("A sentence with no tokens has no probability. Leave it out.");
    }

    /// <summary>Makes up tagged sentences from an HMM, without end: take as many as you need.</summary>
    /// <param name="seed">The same seed gives the same sentences.</param>
    /// <param name="length">The most tokens in a sentence. For a model with no stop it is 20 by default.</param>
    public IEnumerable<Sentence> Sample(int seed = 0, int? length = null)
    {
        OptionException.ThrowIf(length < 1, "`length` must be at least 1.");
        var model = Model.AsHmm("make up sentences");
        return Sentences();

        IEnumerable<Sentence> Sentences()
        {
            for (var sampler = new Sampler(model, seed); ;)
            {
                yield return sampler.Next(length);
            }
        }
    }

    /// <summary>Draws how a sentence is tagged; or readings over time, coloured by their tags.</summary>
    /// <returns>A self-contained SVG document.</returns>
    public string Explain(Sentence sentence, ExplainView view = ExplainView.Trellis, TagOptions? options = null)
    {
        if (Model.Schema.Readings is { WithWords: false })
        {
            OptionException.ThrowIf(view != ExplainView.Trellis, "Readings are drawn over time, in no other view.");
            return Tag(sentence, options, scored: false).Tags is [_, ..] tags
                ? new ReadingsPicture(Observed, sentence, tags).Draw(Tags)
                : throw new HmmException("There are no rows to draw. Give one sequence of readings.");
        }

        var found = Explanation.Of(Model, sentence, options);
        var hmm = view == ExplainView.Trellis ? null : Model.AsHmm("be drawn as anything but a trellis");
        return hmm is null ? TrellisPicture.Draw(found)
            : view == ExplainView.Automaton ? new AutomatonPicture(found, hmm).Draw()
            : NetworkPicture.Draw(found, hmm);
    }

    /// <summary>For each tag, its likeliest words or its strongest features, with their figures.</summary>
    /// <param name="count">How many to list for each.</param>
    public IReadOnlyDictionary<string, IReadOnlyList<KeyValuePair<string, double>>> Typical(int count = 8)
    {
        var entries = Model.Tables().Typical();
        return Tags.ToDictionary(tag => tag, Strongest);

        IReadOnlyList<KeyValuePair<string, double>> Strongest(string tag) => [.. entries[tag].Take(count)];
    }

    /// <summary>The words whose vectors are nearest to a word's, the nearest first, with their cosines.</summary>
    /// <remarks>A word with no vector goes by its commonest casing, or else by its ending and shape.</remarks>
    public IReadOnlyList<KeyValuePair<string, double>> Neighbours(string word, int count = 10)
    {
        var vectors = Model.RequireVectors();
        var nearest = vectors.Neighbours(vectors.RowOf(word)).Take(count);
        return [.. nearest.Select(found => KeyValuePair.Create(vectors.Vocabulary.Name(found.Word), found.Cosine))];
    }

    /// <summary>Tags gold sentences, and scores the result.</summary>
    public Evaluation Evaluate(Corpus gold, EvaluationOptions? options = null)
    {
        var result = Evaluator.Evaluate(Model, gold.Input, options ?? new EvaluationOptions());
        return Model.Schema.Readings is { WithWords: false }
            ? result with { KnownAccuracy = null, UnknownAccuracy = null, UnknownTokens = 0 }
            : result;
    }

    private TaggedSentence Tag(Sentence sentence, TagOptions? options, bool scored)
    {
        var query = Query.For(Model, options, scored);
        using var decoder = Decoder.Borrow(Model);
        return decoder.Item.Batch.Hold(query.Selection(Model, null), sentence) is { Count: > 0 } batch
            ? TaggedSentence.From(sentence.Tokens, decoder.Item.Tag(batch.All, query).First())
            : new TaggedSentence([], [], 0);
    }
}
