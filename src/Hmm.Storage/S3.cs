using System.Net;
using Amazon.Runtime;
using Amazon.S3;

namespace Hmm.Storage;

/// <summary>Calls to S3, tried again where that may help. The usual <c>AWS_*</c> settings say where it is.</summary>
internal static class S3
{
    public const int Attempts = 7;

    /// <summary>How long a server may be silent.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Made at the first call, since without keys and a region the SDK asks the cloud for them.</summary>
    private static readonly Lazy<AmazonS3Client> Client = new(Connect, LazyThreadSafetyMode.PublicationOnly);

    /// <param name="about">The address to name in an error.</param>
    /// <param name="call">The call.</param>
    /// <param name="otherwise">The answer for a status that is no fault here, or the fault that it stands for.</param>
    public static T Call<T>(
        Address about,
        Func<IAmazonS3, CancellationToken, Task<T>> call,
        (HttpStatusCode Status, Func<T> Answer)[]? otherwise = null
    )
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                using var timeout = new CancellationTokenSource(Patience * 2);
                return call(Client.Value, timeout.Token).GetAwaiter().GetResult();
            }
            catch (AmazonServiceException error)
                when (otherwise?.Any(known => known.Status == error.StatusCode) == true)
            {
                return otherwise.First(known => known.Status == error.StatusCode).Answer();
            }
            catch (Exception error) when (error is not (HmmException or OutOfMemoryException))
            {
                Pause(about, error, attempt);
            }
        }
    }

    /// <summary>Waits before the next attempt, longer each time; or throws, if there is to be none.</summary>
    public static void Pause(Address about, Exception error, int attempt)
    {
        // The server's own message may repeat the key's id, so only its code is told.
        string name = Quoting.Printable(about.ToString());
        string cause = error is AmazonServiceException { StatusCode: > 0 } refusal
            ? $"S3 answered {(int)refusal.StatusCode} {Quoting.Printable(refusal.ErrorCode ?? "")}".TrimEnd()
            : error.GetBaseException().Message.Split('\n')[0].TrimEnd('.', ' ', '\r');
        if (!MayPass(error))
        {
            throw new HmmException($"{name}: {cause}. Check the address, the AWS_* settings and their rights.");
        }

        if (attempt >= Attempts)
        {
            throw new UnreachableStorageException(
                $"{name}: after {attempt} attempts, {cause}. Check that S3 can be reached."
            );
        }

        Thread.Sleep((int)((50 << attempt) * (0.5 + Random.Shared.NextDouble())));
    }

    private static bool MayPass(Exception error) =>
        error switch
        {
            AmazonServiceException { ErrorCode: "RequestTimeout" or "NoSuchUpload" or "OperationAborted" } => true,
            AmazonServiceException refusal => (int)refusal.StatusCode is < 300 or 408 or 429 or >= 500,
            AmazonClientException => error.InnerException is not null,
            _ => true,
        };

    private static AmazonS3Client Connect() =>
        new(
            new AmazonS3Config
            {
                // The SDK would not retry an answer that is cut short, so all the retrying is done here.
                MaxErrorRetry = 0,

                // Other servers than Amazon's seldom have a host name for each bucket, or its newer checksums.
                ForcePathStyle = IsSet("AWS_ENDPOINT_URL") || IsSet("AWS_ENDPOINT_URL_S3"),
                RequestChecksumCalculation = RequestChecksumCalculation.WHEN_REQUIRED,
                ResponseChecksumValidation = ResponseChecksumValidation.WHEN_REQUIRED,
            }
        );

    private static bool IsSet(string variable) => Environment.GetEnvironmentVariable(variable) is [_, ..];
}
