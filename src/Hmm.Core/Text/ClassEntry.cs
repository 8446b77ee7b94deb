using System.Text;

namespace Hmm.Text;

/// <summary>
/// Entries of a vocabulary that stand for a class of words. They start with a byte that UTF-8 never has.
/// </summary>
internal static class ClassEntry
{
    public const byte Mark = 0xFF;

    public static byte[] Named(string name) => [Mark, .. Encoding.UTF8.GetBytes(name)];

    public static bool Is(ReadOnlySpan<byte> entry) => entry is [Mark, ..];

    /// <summary>A word as itself, and a class as its name in angle brackets.</summary>
    public static string Show(ReadOnlySpan<byte> entry) =>
        Is(entry) ? $"⟨{Encoding.UTF8.GetString(entry[1..])}⟩" : Encoding.UTF8.GetString(entry);
}
