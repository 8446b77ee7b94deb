using System.Net.Sockets;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace Hmm.Hosting;

/// <summary>Starts a host, and tells why if it cannot start.</summary>
internal static class HostProgram
{
    /// <returns>The exit code: 2 for wrong settings, and 1 if the host cannot start.</returns>
    public static async Task<int> Run(Func<IHost> build)
    {
        try
        {
            using var host = Start(build);
            await host.WaitForShutdownAsync();
            return 0;
        }
        catch (Exception error) when (error is HmmException or IOException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return error is OptionException ? 2 : 1;
        }
    }

    public static THost Start<THost>(Func<THost> build)
        where THost : IHost
    {
        var host = build();
        try
        {
            host.Start();
            return host;
        }
        catch (Exception error)
            when (host is IApplicationBuilder
                && error
                    is IOException
                        or SocketException
                        or InvalidOperationException
                        or CryptographicException
                        or UnauthorizedAccessException
            )
        {
            throw new HmmException(
                $"The server cannot listen: {error.Message.Split('\n')[0].TrimEnd('.', '\r')}. Check --urls; "
                    + "https also needs Kestrel__Certificates__Default__Path and Kestrel__Certificates__Default__KeyPath.",
                error
            );
        }
    }
}
