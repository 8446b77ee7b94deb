using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Hmm.Benchmarks;

/// <summary>Scaled Baum-Welch as a textbook writes it, a number at a time: the baseline that needs no peer.</summary>
internal sealed class ScalarEm(int states, int words)
{
    private readonly double[][] steps = Table(states + 1, states, random: true); // the start is the last row
    private readonly double[][] emissions = Table(words, states, random: true);
    private readonly double[][] stepCounts = Table(states + 1, states);
    private readonly double[][] wordCounts = Table(words, states);

    public static double RoundSeconds(int states, string text)
    {
        var ids = new Text.Vocabulary();
        int[][] sentences = [.. File.ReadLines(text).Select(line => Array.ConvertAll(line.Split(' '), ids.Add))];
        var em = new ScalarEm(states, ids.Count);
        double[][] alpha = Table(sentences.Max(sentence => sentence.Length), states);
        long started = Stopwatch.GetTimestamp();
        Array.ForEach(sentences, sentence => em.Expect(sentence, alpha));
        em.Maximise();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    private static double[][] Table(int rows, int columns, bool random = false) =>
        [
            .. Enumerable
                .Range(0, rows)
                .Select(_ =>
                    Enumerable.Range(0, columns).Select(_ => random ? Random.Shared.NextDouble() : 0).ToArray()
                ),
        ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Expect(int[] sentence, double[][] alpha)
    {
        double[] sums = new double[sentence.Length];
        for (int t = 0; t < sentence.Length; t++)
        {
            double[] now = alpha[t];
            Array.Clear(now);
            for (int i = 0; i < (t == 0 ? 1 : states); i++)
            {
                var (from, row) = t == 0 ? (1, steps[states]) : (alpha[t - 1][i], steps[i]);
                for (int j = 0; j < now.Length; j++)
                {
                    now[j] += from * row[j];
                }
            }

            for (int j = 0; j < states; j++)
            {
                sums[t] += now[j] *= emissions[sentence[t]][j];
            }

            Primitives.Distribution.Scale(now, 1 / sums[t]);
        }

        double[] beta = [.. Enumerable.Repeat(1.0, states)];
        double[] message = new double[states];
        for (int t = sentence.Length - 1; t >= 0; t--)
        {
            for (int j = 0; j < states; j++)
            {
                wordCounts[sentence[t]][j] += alpha[t][j] * beta[j];
                stepCounts[states][j] += t == 0 ? alpha[t][j] * beta[j] : 0;
                message[j] = emissions[sentence[t]][j] * beta[j] / sums[t];
            }

            for (int i = 0; i < states && t > 0; i++)
            {
                var (from, row, counts, sum) = (alpha[t - 1][i], steps[i], stepCounts[i], 0.0);
                for (int j = 0; j < message.Length; j++)
                {
                    sum += row[j] * message[j];
                    counts[j] += from * row[j] * message[j];
                }

                beta[i] = sum;
            }
        }
    }

    private void Maximise()
    {
        Array.ForEach(stepCounts, row => Primitives.Distribution.Normalise(row));
        for (int j = 0; j < states; j++)
        {
            double total = wordCounts.Sum(row => row[j]);
            Array.ForEach(wordCounts, row => row[j] /= total);
        }
    }
}
