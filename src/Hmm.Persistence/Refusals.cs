using System.Text.RegularExpressions;
using Hmm.Primitives;

namespace Hmm.Persistence;

/// <summary>A job, model or corpus that is not there.</summary>
internal sealed class NotFoundException(string message) : HmmException(message);

/// <summary>A request that the state of things does not allow just now.</summary>
internal sealed class ConflictException(string message) : HmmException(message);

/// <summary>A request for more work than the server takes on at once.</summary>
internal sealed class BusyException(string message) : HmmException(message);

/// <summary>The names that users give to models and corpora, which must be safe in a URL and in a file name.</summary>
internal static partial class Names
{
    public static bool IsValid(string? name) => name is not null && Pattern().IsMatch(name);

    public static string Checked(string? name) =>
        IsValid(name)
            ? name!
            : throw new OptionException(
                $"{Quoting.Quote(name ?? "")} cannot be a name on a server. Use up to 100 letters, digits, dots, dashes "
                    + "and underscores, a letter or digit first."
            );

    [GeneratedRegex(@"\A[\p{L}\p{Nd}][\p{L}\p{Nd}._-]{0,99}\z")]
    private static partial Regex Pattern();
}
