using System.Data.Common;
using System.Text.Json;
using Hmm.Persistence;
using Hmm.Text;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace Hmm.Coordinator;

/// <summary>Answers the errors that a client can do something about as problem details. The rest are a bare 500.</summary>
internal sealed class Problems : IExceptionHandler
{
    public async ValueTask<bool> TryHandleAsync(HttpContext httpContext, Exception exception, CancellationToken cancellationToken)
    {
        var (status, detail) = exception switch
        {
            NotFoundException => (StatusCodes.Status404NotFound, exception.Message),
            ConflictException => (StatusCodes.Status409Conflict, exception.Message),
            OptionException => (StatusCodes.Status400BadRequest, exception.Message),
            HmmException => (StatusCodes.Status422UnprocessableEntity, exception.Message),
            BadHttpRequestException { InnerException: JsonException json } => (
                StatusCodes.Status400BadRequest,
                $"The body is not the JSON that this route takes, at {Quoting.Quote(json.Path ?? "$")}. See /openapi/v1.json."),
            BadHttpRequestException bad => (bad.StatusCode, bad.Message),
            DbException or { InnerException: DbException } => (
                StatusCodes.Status503ServiceUnavailable, "The server cannot use its database just now. Try again."),
            _ => (0, null),
        };
        if (detail is not null)
        {
            await Results.Problem(detail, statusCode: status).ExecuteAsync(httpContext);
        }

        return detail is not null;
    }
}
