using System.Text;
using Hmm.Data;
using Hmm.Kernels;
using Hmm.Models.Networks;
using Hmm.Models.Recurrent;
using Hmm.Training;
using Hmm.Training.Recurrent;
using static Hmm.Core.Tests.Fixtures;

namespace Hmm.Core.Tests.Recurrent;

/// <summary>A small LSTM with every kind of input and random weights, against the textbook's formulas.</summary>
[Trait("Category", "Kernels")]
public class LstmMathsTests
{
    private static readonly Sentence[] Sentences =
    [
        .. new[] { "The/D old/J dog/N is/V", "a/D dog/N is/V", "is/V the/D book/N", "old/N" }.Select(Parse),
    ];

    private static readonly Tagger Vectors = Tagger.LearnVectors(Samples, new() { Dimensions = 5, Classes = [3] });

    private readonly LstmDesign design;
    private readonly LstmWeights weights;
    private readonly LstmExamples examples;

    public LstmMathsTests()
    {
        var options = new TrainOptions
        {
            Kind = ModelKind.Lstm,
            Hidden = 16,
            Iterations = 0,
            Vectors = Vectors,
            Encoder = new Tagger(new EncoderModel(new LookAheadEncoder())),
        };
        var start = (LstmModel)Tagger.Train(Corpus.From(Sentences), options).Model;
        (design, weights) = (start.Design, start.Weights);
        var random = new Random(1);
        foreach (var (table, row, column) in Cells(weights.Embeddings).Concat(Cells(weights.Transitions)))
        {
            table[row][column] = 0.5f * (random.NextSingle() - 0.5f);
        }

        using var blocks = BlockSpool.Encode(Corpus.From(Sentences).Input, new Selection(TagUse.Required), 1, default);
        examples = new LstmExamples(blocks.Join(TokenRange.All), design, null);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.4)]
    public void Tagging_gives_what_listing_every_path_does(double scale) =>
        Assert.All(Sentences.Append(Parse("Zorp/N is/V")), sentence =>
        {
            var paths = Paths(sentence, scale);
            var model = new Tagger(new LstmModel(design, weights, scale));
            var tagged = model.Tag(new Sentence(sentence.Tokens), new TagOptions { Marginals = true, Exact = true });

            Assert.Equal(Paths(sentence, 1).MaxBy(path => path.Probability).Tags, tagged.Tags);
            AssertClose(Math.Log(paths.Max(path => path.Probability)), tagged.LogProbability, 1e-4);
            Assert.All(design.Tags.Names, tag =>
                AssertClose(
                    paths.Sum(path => path.Tags[0] == tag ? path.Probability : 0),
                    tagged.Marginals[0][tag],
                    1e-4
                )
            );
        });

    [Fact]
    public void The_loss_is_minus_the_log_probability_of_the_right_paths()
    {
        double expected = Sentences.Sum(sentence =>
            -Math.Log(Paths(sentence, 1).Find(path => path.Tags.SequenceEqual(sentence.Tags)).Probability)
        );
        AssertClose(expected, Learn(new LstmNetwork(design, weights, examples), dropout: 0, margin: 0), 1e-4);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.3, 1.5)]
    public void The_gradient_in_every_table_is_that_of_finite_differences(float dropout, float margin)
    {
        const float Step = 0.02f;
        var (network, probe) = (new LstmNetwork(design, weights, examples), new LstmNetwork(design, weights, examples));
        Learn(network, dropout, margin);
        var gradient = LstmWeights.For(design).Take(network.Gradient);
        foreach (var (place, feature) in network.Words.Used.Index())
        {
            network.Words.Gradient(place).CopyTo(gradient.Embeddings[feature]);
        }

        Assert.All(weights.Tables, (table, number) =>
        {
            var cells = Cells(table).ToArray();
            new Random(number).Shuffle(cells);
            double largest = 0;
            foreach (var (_, row, column) in cells.Take(150))
            {
                float weight = table[row][column];
                table[row][column] = weight + Step;
                double above = Learn(probe, dropout, margin);
                table[row][column] = weight - Step;
                double slope = (above - Learn(probe, dropout, margin)) / (2 * Step);
                table[row][column] = weight;
                Assert.Equal(slope, gradient.Tables[number][row][column], 1e-4 + (3e-3 * Math.Abs(slope)));
                largest = Math.Max(largest, Math.Abs(slope));
            }

            Assert.True(largest > 0.02);
        });
    }

    private static IEnumerable<(FloatMatrix Table, int Row, int Column)> Cells(FloatMatrix table) =>
        from row in Enumerable.Range(0, table.Rows)
        from column in Enumerable.Range(0, table.Columns)
        select (table, row, column);

    private static double Times(double[] x, FloatMatrix table, int column) =>
        x.Select((value, row) => value * table[row][column]).Sum();

    /// <summary>The noise is the same in every call.</summary>
    private double Learn(LstmNetwork network, float dropout, float margin)
    {
        var random = new Random(2);
        var noise = new LstmNetwork.Noise(
            new Dropout(dropout, design.Inputs, random),
            new Dropout(dropout, 2 * design.Hidden, random),
            dropout > 0 ? new WordNoise([.. Enumerable.Repeat(2f, design.Features.Count)], random) : null
        );
        return network.Learn(examples.Sentences, [margin, 0, margin, 2 * margin], noise);
    }

    private List<(string[] Tags, double Probability)> Paths(Sentence sentence, double scale)
    {
        double[][] inputs = [.. sentence.Tokens.Select((_, i) => Input(sentence.Tokens, i))];
        double[][] outputs = [.. Run(inputs, 0).Zip(Run(Enumerable.Reverse(inputs), 1).Reverse(), Join)];
        int edge = design.Tags.Count;
        double Score(int[] path) =>
            path.Select((tag, i) => Times(outputs[i], weights.Output, tag)).Sum()
            + path.Prepend(edge).Zip(path.Append(edge), (from, to) => (double)weights.Transitions[from][to]).Sum();

        var paths = Sequences([.. design.Tags.All], inputs.Length).ToList();
        double total = paths.Sum(path => Math.Exp(scale * Score(path)));
        return paths.ConvertAll(path =>
            (Array.ConvertAll(path, tag => design.Tags.Names[tag]), Math.Exp(scale * Score(path)) / total)
        );

        static double[] Join(double[] forward, double[] backward) => [.. forward, .. backward];
    }

    private double[] Input(IReadOnlyList<string> words, int i)
    {
        var (features, input) = (new WordFeatures(design.Vectors, design.Features.Find), new float[design.Inputs]);
        design.Embed(weights.Embeddings, features.Of(Encoding.UTF8.GetBytes(words[i])), features.VectorRow, input);
        float[] context = LookAheadEncoder.Row(words[i][0], i + 1 < words.Count ? words[i + 1][0] : 0);
        LstmDesign.Normalise(context, input.AsSpan(design.EncoderInputs.Start));
        return Array.ConvertAll(input, value => (double)value);
    }

    private IEnumerable<double[]> Run(IEnumerable<double[]> inputs, int direction)
    {
        var (h, c) = (new double[design.Hidden], new double[design.Hidden]);
        foreach (double[] x in inputs)
        {
            double Gate(int gate, int cell)
            {
                int column = (((4 * direction) + gate) * design.Hidden) + cell;
                double sum = Times(x, weights.Input, column) + Times(h, weights.Recurrent, column);
                return gate == 3 ? Math.Tanh(sum) : 1 / (1 + Math.Exp(-sum));
            }

            c = [.. c.Select((before, j) => (Gate(1, j) * before) + (Gate(0, j) * Gate(3, j)))];
            yield return h = [.. c.Select((cell, j) => Gate(2, j) * Math.Tanh(cell))];
        }
    }
}
