using System.Text.Json;
using Hmm.Persistence;
using Hmm.Primitives;
using Hmm.Storage;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Hmm.Coordinator;

/// <summary>
/// Answers the errors that a client can do something about as problem details. The rest are a bare 500.
/// </summary>
internal sealed class Problems(Limits limits) : IExceptionHandler
{
    /// <summary>Gives a reason to the refusals that the framework makes with a status alone.</summary>
    public static void Explain(ProblemDetailsContext problem) =>
        problem.ProblemDetails.Detail ??= problem.ProblemDetails.Status switch
        {
            StatusCodes.Status405MethodNotAllowed => "This route takes another method. See /openapi/v1.json.",
            StatusCodes.Status404NotFound => "There is no such route. See /openapi/v1.json.",
            StatusCodes.Status413PayloadTooLarge => TooLarge(problem.HttpContext),
            StatusCodes.Status415UnsupportedMediaType => "Send the body with Content-Type: application/json.",
            _ => null,
        };

    public async ValueTask<bool> TryHandleAsync(
        HttpContext httpContext,
        Exception exception,
        CancellationToken cancellationToken
    )
    {
        var (status, detail) = exception switch
        {
            NotFoundException => (StatusCodes.Status404NotFound, exception.Message),
            ConflictException => (StatusCodes.Status409Conflict, exception.Message),
            NotAllowedException => (StatusCodes.Status403Forbidden, exception.Message),
            OptionException => (StatusCodes.Status400BadRequest, exception.Message),
            TooLargeException => (StatusCodes.Status413PayloadTooLarge, exception.Message),
            UnreachableStorageException => (StatusCodes.Status424FailedDependency, exception.Message),
            BusyException => (StatusCodes.Status429TooManyRequests, exception.Message),
            _ when exception.GetBaseException()
                    is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge } => (
                StatusCodes.Status413PayloadTooLarge,
                TooLarge(httpContext)
            ),
            HmmException => (StatusCodes.Status422UnprocessableEntity, exception.Message),
            BadHttpRequestException { InnerException: JsonException json }
                when json.Message.Contains("maximum configured depth", StringComparison.Ordinal) => (
                StatusCodes.Status413PayloadTooLarge,
                $"The body nests deeper than the limit of {limits.Depth} levels. See /openapi/v1.json."
            ),
            BadHttpRequestException { InnerException: JsonException json } => (
                StatusCodes.Status400BadRequest,
                $"The body is not the JSON that this route takes, at {Quoting.Quote(json.Path ?? "$")}. "
                    + "See /openapi/v1.json."
            ),
            BadHttpRequestException bad => (bad.StatusCode, bad.Message),
            InvalidDataException => (
                StatusCodes.Status400BadRequest,
                $"The body is not what its headers say: {Quoting.Printable(exception.Message)}"
            ),
            _ when Database.Cause(exception) is not null => (
                StatusCodes.Status503ServiceUnavailable,
                "The server cannot use its database just now. Try again."
            ),
            _ => (0, null),
        };
        if (status is StatusCodes.Status429TooManyRequests or StatusCodes.Status503ServiceUnavailable)
        {
            httpContext.Response.Headers.RetryAfter = "1";
        }

        if (detail is not null)
        {
            await Results.Problem(detail, statusCode: status).ExecuteAsync(httpContext);
        }

        return detail is not null;
    }

    private static string TooLarge(HttpContext context)
    {
        long? limit = context.Features.Get<IHttpMaxRequestBodySizeFeature>()?.MaxRequestBodySize;
        return $"The body is over this route's limit of {limit} bytes. "
            + "Send it in parts, or raise the server's Hmm__Limits.";
    }
}
