using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;

namespace Hmm.Coordinator.Description;

/// <summary>The OpenAPI document at /openapi/v1.json, and the reference at /reference that browses it.</summary>
/// <remarks>
/// Routes and XML comments give the parameters and the schemas. <see cref="Operation"/> adds the rest.
/// </remarks>
internal static class ApiDescription
{
    private const string Scheme = "key";

    private const string ReferencePolicy =
        "default-src 'self'; img-src 'self' data: blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

    public static IServiceCollection AddApiDescription(this IServiceCollection services) =>
        services.AddOpenApi(options =>
        {
            // More client generators read 3.0 than 3.1.
            options.OpenApiVersion = OpenApiSpecVersion.OpenApi3_0;
            options.CreateSchemaReferenceId = SchemaName;
            options.AddOperationTransformer(
                (operation, context, _) => Operations.Of(context.Description).Complete(operation, context)
            );
            options.AddSchemaTransformer((schema, context, _) => Schemas.Complete(schema, context));
            options.AddDocumentTransformer((document, _, _) => Introduce(document));
        });

    public static void MapApiDescription(this WebApplication app)
    {
        app.MapOpenApi();
        app.UseWhen(
            context => context.Request.Path.StartsWithSegments("/reference"),
            reference =>
                reference
                    .Use(
                        (context, next) =>
                        {
                            context.Response.Headers.ContentSecurityPolicy = ReferencePolicy;
                            return next(context);
                        }
                    )
                    .UseSwaggerUI(page =>
                    {
                        (page.RoutePrefix, page.DocumentTitle) = ("reference", "Hmm API");
                        page.SwaggerEndpoint("../openapi/v1.json", "Hmm");

                        // The bar chooses among documents, and there is only one.
                        page.HeadContent = "<style>.swagger-ui .topbar { display: none; }</style>";
                    })
        );
    }

    /// <summary>
    /// A generic request is named for its options: <c>TrainingRequest&lt;EmOptions&gt;</c> is <c>EmJob</c>.
    /// </summary>
    private static string? SchemaName(JsonTypeInfo type) =>
        type is { Kind: JsonTypeInfoKind.Object, Type.GenericTypeArguments: [var options] }
            ? options.Name.Replace("Options", "Job", StringComparison.Ordinal)
            : OpenApiOptions.CreateDefaultSchemaReferenceId(type);

    private static Task Introduce(OpenApiDocument document)
    {
        document.Info = new OpenApiInfo
        {
            Title = "Hmm",
            Version = "1",
            Description = "Tags sentences, and runs the jobs that train models and tag corpora.",
        };

        // With no server named, a client uses the one that it read the document from.
        document.Servers = [];
        document.AddComponent<IOpenApiSecurityScheme>(
            Scheme,
            new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "The server's HMM_API_KEY, if it has one. Tagging also takes its HMM_TAG_KEY.",
            }
        );
        document.Security =
        [
            new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference(Scheme, document)] = [] },
        ];
        return Task.CompletedTask;
    }
}
