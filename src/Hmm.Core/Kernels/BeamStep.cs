using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hmm.Kernels;

/// <summary>One step of a beam search over many sentences.</summary>
/// <remarks>
/// A hypothesis has only a few candidates, so a loop over them would spend its time on wrongly foreseen branches and on
/// waiting for memory. Their pairs are listed instead, and go through long loops that choose by arithmetic.
/// Those check no bounds: a token has each tag at most once, and every row has a score for each tag and the boundary.
/// </remarks>
internal sealed unsafe class BeamStep
{
    /// <summary>So many pairs are listed at a time, to stay in the nearest cache.</summary>
    private const int PairsAtOnce = 256;

    /// <summary>A hypothesis lists its pairs this many at a time, and the next one writes over the excess.</summary>
    private const int Stroke = 8;

    private const int MaxRows = 1 << 14;

    /// <summary>The most scores in the second order's rows at hand, which nothing else may be keeping alive.</summary>
    private const int MaxScores = 1 << 21;

    private readonly Source[] sources = new Source[PairsAtOnce];
    private int[] owners = []; // [pair]: its source
    private double[] scores = []; // [pair]
    private Func<int, int, double[]> rowAfter = null!;
    private double[][] rows = []; // the latest row of transitions for each remainder of the keys
    private long[] keys = []; // [row]: its two tags, plus 1
    private int boundary;
    private long keysPerTag; // 0 if the tag before the previous one is forgotten
    private int latestGroup;

    /// <summary>Sets the transitions.</summary>
    /// <param name="row">The score of each tag, and last of the stop, after two tags.</param>
    public void Use(int tags, bool secondOrder, Func<int, int, double[]> row)
    {
        (rowAfter, boundary, keysPerTag) = (row, tags, secondOrder ? tags + 1 : 0);
        int most = secondOrder ? Math.Min(MaxRows, 1 << BitOperations.Log2((uint)(MaxScores / (tags + 1)))) : MaxRows;
        rows = new double[BitOperations.RoundUpToPowerOf2((uint)Math.Min(most, (keysPerTag * tags) + tags + 2))][];
        keys = new long[rows.Length];
        Buffers.Grow(ref owners, PairsAtOnce + tags + Stroke);
        Buffers.Grow(ref scores, owners.Length);
    }

    /// <summary>δ(previous, tag) = max over before of δ(before, previous) + step. Or it ends a sentence.</summary>
    /// <param name="step">Which hypotheses to extend.</param>
    /// <param name="extensions">Takes those of each sentence, as [candidate, group].</param>
    public void Extend(
        Hypothesis[] hypotheses,
        Slice step,
        Beam[] beams,
        (Candidate[] Candidates, float[] Context) lattice,
        Extension[] extensions
    )
    {
        fixed (Hypothesis* all = hypotheses)
        fixed (Beam* sentences = beams)
        fixed (Candidate* candidates = lattice.Candidates)
        fixed (float* context = lattice.Context)
        fixed (Extension* made = extensions)
        fixed (Source* listed = sources)
        fixed (int* owner = owners)
        fixed (double* score = scores)
        {
            var tables = new Tables(all, sentences, candidates, context, made, listed, owner);
            latestGroup = -1;
            for (var rest = step; rest.Length > 0;)
            {
                int pairs = List(tables, ref rest);
                Score(listed, owner, pairs, score);
                KeepBest(listed, owner, pairs, score);
                if (rest.Length > 0)
                {
                    Admit(all[rest.Start]);
                }
            }
        }
    }

    /// <summary>Keeps the extensions that are within their sentence's beam, and numbers their groups.</summary>
    /// <param name="hypotheses">Takes them from <paramref name="end"/> on, and has room for all.</param>
    /// <returns>Where they end.</returns>
    public int Prune(ReadOnlySpan<Extension> extensions, Beam[] beams, double width, Hypothesis[] hypotheses, int end)
    {
        fixed (Extension* first = extensions)
        fixed (Beam* sentences = beams)
        fixed (Hypothesis* all = hypotheses)
        {
            // Extensions lie in the order of their tags, so a group's are neighbours. A first order has one group.
            var (remembered, latest, groups) = (keysPerTag > 0 ? -1 : ~0xFFFF, -1, 0);
            var next = all + end;
            for (Extension* path = first, last = first + extensions.Length; path < last; path++)
            {
                var beam = sentences + path->Sentence;
                int keep = Branchless.Bit(path->Score > beam->Best - width);
                int change = ((((int*)path)[Hypothesis.TagAndSentenceAt] & remembered) ^ latest) & -keep;
                latest ^= change;
                beam->GroupsEnd = groups += Branchless.Bit(change != 0);
                *(Vector128<long>*)next = *(Vector128<long>*)path;
                ((int*)next)[Hypothesis.PreviousAt] = all[path->Back].Path.Tag;
                ((int*)next)[Hypothesis.GroupAt] = groups - 1;
                next += keep;
            }

            return (int)(next - all);
        }
    }

    /// <summary>score = hypothesis + transition + context + candidate.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Score(Source* listed, int* owner, nint pairs, double* score)
    {
        ref double[] row = ref MemoryMarshal.GetArrayDataReference(rows);
        for (nint pair = 0; pair < pairs; pair++)
        {
            var last = (Source*)((byte*)listed + (uint)owner[pair]);
            var next = last->Candidates + pair;
            ref double steps = ref MemoryMarshal.GetArrayDataReference(Unsafe.Add(ref row, last->Row));

            // A plain conversion would wait for whatever its register last held.
            var context = Vector128.WidenLower(Vector128.CreateScalarUnsafe(last->Context[(uint)next->Context]));
            score[pair] = last->Score + Unsafe.Add(ref steps, (uint)next->Tag) + context.ToScalar() + next->Score;
        }
    }

    /// <summary>Each candidate extends the best hypothesis of each group: the first, among equals.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void KeepBest(Source* listed, int* owner, nint pairs, double* score)
    {
        for (nint pair = 0; pair < pairs; pair++)
        {
            var last = (Source*)((byte*)listed + (uint)owner[pair]);
            var held = (Vector128<double>*)(last->Extensions + (pair * last->Stride));
            var value = Vector128.Create(score[pair]);
            var opens = Vector128.Create(last->Opens).AsDouble();
            var wins = Vector128.GreaterThan(value, Vector128.Create(*(double*)held)) | opens;
            var offer = value.AsInt64().WithElement(1, last->Link + (uint)last->Candidates[pair].Tag).AsDouble();
            *held = Vector128.ConditionalSelect(wins, offer, *held);

            // MaxNative is a call in precompiled code.
            var best = Vector128.CreateScalarUnsafe(last->Beam->Best);
            last->Beam->Best = Vector128.ConditionalSelect(Vector128.GreaterThan(value, best), value, best).ToScalar();
        }
    }

    /// <summary>Takes hypotheses off some, until there are pairs enough or one's row is not at hand.</summary>
    /// <returns>How many pairs they have.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int List(in Tables tables, ref Slice rest)
    {
        var (h, count) = ((nint)rest.Start, (nint)0);
        var own = tables.Sources;
        for (; h < rest.End && count < PairsAtOnce; h++)
        {
            var last = tables.Hypotheses + h;
            long key = Key(*last);
            int row = (int)key & (keys.Length - 1);
            var beam = tables.Beams + last->Path.Sentence;
            if (keys[row] != key)
            {
                break;
            }

            nint candidates = beam->Next.Length;
            if (candidates == 0)
            {
                double whole = beam->HasEnded ? last->Path.Score + rows[row][boundary] : double.NegativeInfinity;
                (beam->Best, beam->Winner) = whole > beam->Best ? (whole, (int)h) : (beam->Best, beam->Winner);
                continue;
            }

            own->Score = last->Path.Score;
            own->Row = row;
            own->Context = tables.Context + last->Path.Tag;
            own->Candidates = tables.Candidates + (beam->Next.Start - count);
            own->Beam = beam;
            own->Stride = beam->Stride;
            own->Extensions = tables.Extensions + (beam->FirstExtension + last->Group - (count * beam->Stride));
            own->Link = ((long)h << 32) | ((long)last->Path.Sentence << 16);
            own->Opens = -Branchless.Bit(last->Group != latestGroup);
            latestGroup = last->Group;
            var owner = Vector128.Create((int)((byte*)own++ - (byte*)tables.Sources));
            int* pair = tables.Owners + count;
            count += candidates;
            do
            {
                owner.Store(pair);
                owner.Store(pair + (Stroke / 2));
                pair += Stroke;
            } while ((candidates -= Stroke) > 0);
        }

        rest = Slice.Between((int)h, rest.End);
        return (int)count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Key(in Hypothesis last) => (last.Previous * keysPerTag) + last.Path.Tag + 1;

    /// <summary>Puts the row that follows a hypothesis at hand.</summary>
    private void Admit(in Hypothesis last)
    {
        int row = (int)Key(last) & (keys.Length - 1);
        if (keys[row] != Key(last))
        {
            (rows[row], keys[row]) = (rowAfter(last.Previous, last.Path.Tag), Key(last));
        }
    }

    /// <summary>A hypothesis that is being extended, with all that its pairs need.</summary>
    private struct Source
    {
        public double Score;
        public nint Row;
        public float* Context; // the column of its tag
        public Candidate* Candidates; // [pair]
        public Extension* Extensions; // [pair · Stride]
        public nint Stride;
        public Beam* Beam;
        public long Link; // its extensions' last eight bytes, but for their tags
        public long Opens; // all ones if it is the first of its group
    }

    /// <summary>The arrays of a step, pinned.</summary>
    private readonly struct Tables(
        Hypothesis* hypotheses,
        Beam* beams,
        Candidate* candidates,
        float* context,
        Extension* extensions,
        Source* sources,
        int* owners
    )
    {
        public Hypothesis* Hypotheses => hypotheses;
        public Beam* Beams => beams;
        public Candidate* Candidates => candidates;
        public float* Context => context;
        public Extension* Extensions => extensions;
        public Source* Sources => sources;
        public int* Owners => owners;
    }
}
