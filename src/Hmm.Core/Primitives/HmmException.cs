namespace Hmm;

/// <summary>Input that Hmm cannot use. The message says where, why and what to do, and is fit to show a user.</summary>
/// <remarks>It names an option in backticks, as JSON spells it: <c>`shardSize`</c>.</remarks>
public class HmmException : Exception
{
    /// <summary>Creates the exception with a message for the user.</summary>
    public HmmException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}

/// <summary>An option that is out of range or contradicts another: a wrong call, whatever the input.</summary>
internal sealed class OptionException(string message) : HmmException(message)
{
    public static void ThrowIf(bool wrong, string message)
    {
        if (wrong)
        {
            throw new OptionException(message);
        }
    }
}

/// <summary>Input that is larger than whoever reads it has agreed to take.</summary>
internal sealed class TooLargeException(string message) : HmmException(message);

/// <summary>A fault that spoils one sentence of a corpus, and leaves the others readable.</summary>
internal sealed class BrokenRowException(string message) : HmmException(message);
