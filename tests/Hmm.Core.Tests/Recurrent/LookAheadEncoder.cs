using Hmm.Data;
using Hmm.Models;
using Hmm.Primitives;

namespace Hmm.Core.Tests.Recurrent;

/// <summary>An encoder that gives a word its first letter and the next word's, and counts what it reads.</summary>
internal sealed class LookAheadEncoder : INetwork, INetworkReader
{
    private int sentences;

    public int Width => 3;

    public int Sentences => sentences;

    public static float[] Row(int own, int next) => [(own % 5) - 2, (next % 3) - 1, 1];

    public INetworkReader CreateReader() => this;

    public void Pack(Packer packer) => packer.Value(Width);

    public void Read(in Minibatch batch, Span<float> rows)
    {
        Interlocked.Add(ref sentences, batch.Count);
        for (int s = 0; s < batch.Count; s++)
        {
            for (int i = 0; i < batch[s].Length; i++)
            {
                int next = i + 1 < batch[s].Length ? batch[s].Word(i + 1)[0] : 0;
                Row(batch[s].Word(i)[0], next).CopyTo(rows[((batch.Positions(s).Start + i) * Width)..]);
            }
        }
    }
}
