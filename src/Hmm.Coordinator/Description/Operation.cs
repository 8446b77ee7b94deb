using Hmm.Primitives;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Hmm.Coordinator.Description;

/// <summary>What the OpenAPI document says of a route, beyond what the route's signature shows.</summary>
/// <param name="Id">The name of its method in a generated client.</param>
/// <param name="Summary">What it does.</param>
/// <param name="Refusals">The statuses that it may answer with, beside those that any route may.</param>
internal sealed record Operation(string Id, string Summary, params int[] Refusals)
{
    private static readonly Dictionary<int, string> Causes = new()
    {
        [400] = "A wrong option, name or body.",
        [401] = "No key, or a wrong one.",
        [403] = "The key does not allow this; or the server has no key, and the request comes from another site.",
        [404] = "No such model, version, corpus or job.",
        [409] = "That cannot be done in the present state.",
        [413] = "Over one of the server's limits.",
        [415] = "JSON without its Content-Type.",
        [422] = "A corpus, sentence or model that cannot be used.",
        [429] = "The server is busy. Retry-After says how long to wait.",
        [503] = "The database is away.",
    };

    /// <summary>The media type of the file that it reads from the request's body, if it reads one.</summary>
    public string? Takes { get; init; }

    /// <summary>The media types of the file that it answers with, if it answers with one.</summary>
    public string[] Gives { get; init; } = [];

    /// <summary>The shape of the JSON that it writes for itself, if it does.</summary>
    public Type? Writes { get; init; }

    /// <summary>The record whose declared options it reads from the query, if it reads any.</summary>
    public Type? QueryOptions { get; init; }

    /// <summary>What each of its parameters means.</summary>
    public Dictionary<string, string> Parameters { get; init; } = [];

    public async Task Complete(OpenApiOperation operation, OpenApiOperationTransformerContext context)
    {
        (operation.OperationId, operation.Summary) = (Id, Summary);
        foreach (var parameter in operation.Parameters ?? [])
        {
            parameter.Description = Parameters.GetValueOrDefault(parameter.Name!);
        }

        // They go after the route's first parameter, where clients that were generated earlier have them.
        foreach (var (index, option) in (QueryOptions is null ? [] : DeclaredOption.Of(QueryOptions)).Index())
        {
            operation.Parameters!.Insert(1 + index, InQuery(option));
        }

        var responses = operation.Responses!;
        int[] refusals = [400, 401, 403, 503, .. Refusals, .. operation.RequestBody is null ? (int[])[] : [413, 415]];
        if (Takes is not null)
        {
            operation.RequestBody = new OpenApiRequestBody { Required = true, Content = Files(Takes) };
        }

        if (Gives.Length > 0 || Writes is not null)
        {
            responses["200"] = new OpenApiResponse
            {
                Description = "OK",
                Content = Writes is null ? Files(Gives) : await Json("application/json", Writes, context),
            };
        }

        var problem = await Json("application/problem+json", typeof(ProblemDetails), context);
        foreach (int status in refusals.Order())
        {
            responses[$"{status}"] = new OpenApiResponse { Description = Causes[status], Content = problem };
        }
    }

    private static OpenApiParameter InQuery(DeclaredOption option) =>
        new()
        {
            Name = option.Name,
            In = ParameterLocation.Query,
            Description = option.Declaration.Help,
            Schema = new OpenApiSchema
            {
                Type = option.Type == typeof(bool) ? JsonSchemaType.Boolean : JsonSchemaType.String,
            },
        };

    private static Dictionary<string, OpenApiMediaType> Files(params string[] types) =>
        types.ToDictionary(
            type => type,
            _ => new OpenApiMediaType
            {
                Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" },
            }
        );

    private static async Task<Dictionary<string, OpenApiMediaType>> Json(
        string mediaType,
        Type type,
        OpenApiOperationTransformerContext context
    )
    {
        context.Document!.AddComponent<IOpenApiSchema>(type.Name, await context.GetOrCreateSchemaAsync(type));
        return new()
        {
            [mediaType] = new OpenApiMediaType { Schema = new OpenApiSchemaReference(type.Name, context.Document) },
        };
    }
}
