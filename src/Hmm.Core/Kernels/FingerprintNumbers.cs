using System.Runtime.InteropServices;

namespace Hmm.Kernels;

/// <summary>Numbers 64-bit fingerprints from 0, in the order they first come. None may be 0.</summary>
internal sealed class FingerprintNumbers
{
    private Slot[] slots = new Slot[1 << 10]; // open addressing, at most two thirds full
    private int shift = 64 - 10;

    public int Count { get; private set; }

    /// <summary>Asks for the memory that adding a fingerprint will need.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(ulong fingerprint) => Prefetch.Line(slots, (int)(fingerprint >> shift));

    /// <returns>Its number, which is the former <see cref="Count"/> if it is new.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(ulong fingerprint)
    {
        ref var slot = ref Locate(fingerprint);
        if (slot.Fingerprint != 0)
        {
            return slot.Number;
        }

        slot = new Slot(fingerprint, Count++);
        if (3L * Count > 2L * slots.Length)
        {
            Grow();
        }

        return Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Slot Locate(ulong fingerprint)
    {
        for (int place = (int)(fingerprint >> shift); ; place = (place + 1) & (slots.Length - 1))
        {
            if (slots[place].Fingerprint == fingerprint || slots[place].Fingerprint == 0)
            {
                return ref slots[place];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Grow()
    {
        var old = slots;
        (slots, shift) = (new Slot[2 * old.Length], shift - 1);
        foreach (var slot in old)
        {
            if (slot.Fingerprint != 0)
            {
                Locate(slot.Fingerprint) = slot;
            }
        }
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Slot(ulong Fingerprint, int Number);
}
