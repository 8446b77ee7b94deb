using Hmm.Api;
using Hmm.Contracts;
using Hmm.Models;
using Hmm.Persistence;
using Hmm.Persistence.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/models: list, pull, push, promote, roll back and delete.</summary>
internal static class ModelRoutes
{
    public static void MapModels(this IEndpointRouteBuilder api, Limits limits)
    {
        var models = api.MapGroup("/models").WithTags("Models");
        models.MapGet("/", ([AsParameters] ListQuery query, ModelStore store, CancellationToken cancellation) =>
            store.List(query.ToPage(), cancellation)
        );
        models.MapGet("/{name}", Show);
        models.MapGet("/{name}/file", File);

        var changes = models.MapGroup("/{name}").AddEndpointFilter(ServeTheChange);
        changes.MapPost("/versions", Push).AsUpload(limits.ModelBytes);
        changes.MapPost("/promote", async (string name, ModelStore store, CancellationToken cancellation) =>
        {
            await store.Promote(ModelReference.Parse(name), cancellation);
            return await Show(name, store, cancellation);
        });
        changes.MapPost("/rollback", async (string name, ModelStore store, CancellationToken cancellation) =>
        {
            await store.RollBack(Names.Checked(name), cancellation);
            return await Show(name, store, cancellation);
        });
        changes.MapDelete("/", async (string name, ModelStore store, CancellationToken cancellation) =>
        {
            await store.Delete(ModelReference.Parse(name), cancellation);
            return TypedResults.NoContent();
        });
    }

    public static async Task<FileContentHttpResult> File(string name, ModelStore store, CancellationToken cancellation)
    {
        var version = await store.Find(ModelReference.Parse(name), cancellation);
        return TypedResults.Bytes(
            await store.File(version.Id, cancellation),
            fileDownloadName: $"{version.Model}-{version.Version}.hmm"
        );
    }

    private static Task<ModelInfo> Show(string name, ModelStore store, CancellationToken cancellation) =>
        store.Show(ModelReference.Parse(name).Name, cancellation);

    private static async Task<VersionInfo> Push(
        string name,
        bool? publish,
        HttpContext context,
        Database database,
        ModelStore store
    )
    {
        using var file = new MemoryStream();
        await context.Request.Body.CopyToAsync(file, context.RequestAborted);
        var model = Validated(file.GetBuffer().AsMemory(0, (int)file.Length));
        int number = await VersionWriter.Push(
            database,
            Names.Checked(name),
            model,
            publish ?? true,
            context.RequestAborted
        );
        return (await store.Show(name, context.RequestAborted)).Versions.Single(version => version.Version == number);
    }

    /// <summary>
    /// Reads a model as it will later be read from the database, which checks its checksum and every table.
    /// </summary>
    private static Model Validated(ReadOnlyMemory<byte> file) =>
        ModelRegistry.Read(ModelFile.ToBytes(ModelRegistry.Read(file, "The pushed file")), "The pushed file");

    private static async ValueTask<object?> ServeTheChange(
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        object? result = await next(context);
        await context
            .HttpContext.RequestServices.GetRequiredService<ServedModels>()
            .Refresh(context.HttpContext.RequestAborted);
        return result;
    }
}
