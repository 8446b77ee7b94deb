using Hmm.Persistence;
using Microsoft.AspNetCore.Mvc;

namespace Hmm.Coordinator.Routes;

/// <summary>The query of a route that lists.</summary>
internal sealed record ListQuery(
    [FromQuery(Name = "limit")] int? Limit,
    [FromQuery(Name = "offset")] int? Offset,
    [FromQuery(Name = "search")] string? Search,
    Limits Limits
)
{
    /// <param name="usual">How many to give if the query does not say: all, if this is null.</param>
    public ListPage ToPage(int? usual = null)
    {
        OptionException.ThrowIf(Limit < 1, "limit must be at least 1.");
        OptionException.ThrowIf(Offset < 0, "offset must be at least 0.");
        OptionException.ThrowIf(Search?.Any(char.IsControl) == true, "search has no control characters.");
        return Limit > Limits.PageSize
            ? throw new TooLargeException($"A page holds at most {Limits.PageSize}. Ask for the next with offset.")
            : new ListPage(
                Search is [_, ..] ? Search : null,
                Offset ?? 0,
                Limit ?? (usual is { } most ? Math.Min(most, Limits.PageSize) : int.MaxValue)
            );
    }
}
