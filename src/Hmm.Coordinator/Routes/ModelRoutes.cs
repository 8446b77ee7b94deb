using Hmm.Contracts;
using Hmm.Models;
using Hmm.Persistence;
using Hmm.Persistence.Models;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Hmm.Coordinator.Routes;

/// <summary>/v1/models: list, pull, push, promote, roll back and delete.</summary>
internal static class ModelRoutes
{
    private const long LargestModel = 512 << 20;

    public static void MapModels(this IEndpointRouteBuilder api)
    {
        var models = api.MapGroup("/models").WithTags("Models");
        models.MapGet("/", (ModelStore store, CancellationToken cancellation) => store.List(null, cancellation));
        models.MapGet("/{name}", Show);
        models.MapGet("/{name}/file", File);

        var changes = models.MapGroup("/{name}").AddEndpointFilter(ServeTheChange);
        changes.MapPost("/versions", Push);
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
        return TypedResults.Bytes(await store.File(version.Id, cancellation), fileDownloadName: $"{version.Model}-{version.Version}.hmm");
    }

    private static Task<ModelInfo> Show(string name, ModelStore store, CancellationToken cancellation) =>
        store.Show(ModelReference.Parse(name).Name, cancellation);

    private static async Task<VersionInfo> Push(string name, bool? publish, HttpContext context, Database database, ModelStore store)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = LargestModel;
        using var file = new MemoryStream();
        await context.Request.Body.CopyToAsync(file, context.RequestAborted);
        var model = ModelFile.Read(file.GetBuffer().AsMemory(0, (int)file.Length), "The pushed file");
        int number = await VersionWriter.Push(database, Names.Checked(name), model, publish ?? true, context.RequestAborted);
        return (await store.Show(name, context.RequestAborted)).Versions.Single(version => version.Version == number);
    }

    private static async ValueTask<object?> ServeTheChange(EndpointFilterInvocationContext context, EndpointFilterDelegate next)
    {
        object? result = await next(context);
        await context.HttpContext.RequestServices.GetRequiredService<ServedModels>().Refresh(context.HttpContext.RequestAborted);
        return result;
    }
}
