namespace Hmm.Persistence;

/// <summary>The part of a list that is asked for.</summary>
/// <param name="Search">What an entry's name must contain, in any case. Null for every entry.</param>
/// <param name="Offset">How many of those to pass over.</param>
/// <param name="Limit">The most to give.</param>
internal sealed record ListPage(string? Search = null, int Offset = 0, int Limit = int.MaxValue)
{
    /// <summary>The escape character of <see cref="Pattern"/>.</summary>
    public const string Escape = "!";

    /// <summary>The search as SQL's LIKE takes it, in lower case.</summary>
    public string Pattern =>
        $"%{string.Concat((Search ?? "").ToLowerInvariant().Select(c => c is '%' or '_' or '!' ? $"!{c}" : $"{c}"))}%";

    public IQueryable<T> Of<T>(IOrderedQueryable<T> entries) => entries.Skip(Offset).Take(Limit);
}
