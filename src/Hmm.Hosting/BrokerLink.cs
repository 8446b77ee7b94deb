using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using MassTransit;
using MassTransit.RabbitMqTransport;
using MassTransit.RabbitMqTransport.Configuration;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace Hmm.Hosting;

/// <summary>
/// Tells whether RabbitMQ will have this process. The bus cannot: it connects late, and gives up in silence.
/// </summary>
internal sealed partial class BrokerLink(ClusterSettings settings, ILogger<BrokerLink> log)
    : IHostedService,
        IHealthCheck
{
    private readonly Lock asking = new();
    private Task question = Task.CompletedTask;
    private IConnection? connection;

    public static RabbitMqHostSettings Settings(Uri broker)
    {
        var host = new RabbitMqHostConfigurator(broker, ClusterSettings.ProcessName);
        if (broker.Scheme == "amqps")
        {
            // Left alone, MassTransit uses TLS only on port 5671, and accepts a certificate that anybody has signed.
            host.UseSsl(tls =>
            {
                tls.Protocol = SslProtocols.None;
                tls.ServerName = broker.IdnHost;
                tls.EnforcePolicyErrors(
                    SslPolicyErrors.RemoteCertificateChainErrors
                        | SslPolicyErrors.RemoteCertificateNameMismatch
                        | SslPolicyErrors.RemoteCertificateNotAvailable
                );
            });
        }

        return host.Settings;
    }

    /// <summary>A broker that is away is waited for. One that refuses would go on refusing.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            await Connect(cancellationToken);
        }
        catch (BrokerUnreachableException error)
            when (error.GetBaseException()
                    is SocketException
                        or TimeoutException
                        or OperationCanceledException
                        or IOException
            )
        {
            LogAway(settings.Broker!.Authority, error.GetBaseException().Message);
        }
        catch (BrokerUnreachableException error)
        {
            throw new HmmException(
                $"The broker at {settings.Broker!.Authority} cannot be used: {error.GetBaseException().Message.TrimEnd('.')}. "
                    + "Check the user, the password and the virtual host, and name a private certificate authority in SSL_CERT_FILE.",
                error
            );
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) =>
        connection?.AbortAsync(TimeSpan.FromSeconds(1)) ?? Task.CompletedTask;

    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    )
    {
        // Probes share a question, and leave it open when they give up: a cancelled one would never free its channel.
        Task answer;
        lock (asking)
        {
            answer = question = question.IsCompleted ? Ask() : question;
        }

        await answer.WaitAsync(cancellationToken);
        return HealthCheckResult.Healthy();
    }

    /// <summary>Awaits a reply, since a silent broker's connection is open until its heartbeats run out.</summary>
    private async Task Ask()
    {
        var open = await Connect(CancellationToken.None);
        await using var channel = await open.CreateChannelAsync();
        await channel.CloseAsync();
    }

    private async Task<IConnection> Connect(CancellationToken cancellation)
    {
        if (connection is not { IsOpen: true })
        {
            connection?.Dispose();
            connection = null;
            connection = await Settings(settings.Broker!).GetConnectionFactory().CreateConnectionAsync(cancellation);
        }

        return connection;
    }

    [LoggerMessage(LogLevel.Warning, "The broker at {Broker} does not answer ({Cause}). Jobs will wait until it does")]
    private partial void LogAway(string broker, string cause);
}
