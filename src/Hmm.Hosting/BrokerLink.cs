using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Hmm.Primitives;
using MassTransit;
using MassTransit.RabbitMqTransport;
using MassTransit.RabbitMqTransport.Configuration;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;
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

    /// <summary>Why the broker takes no messages just now, such as a full disk; or null.</summary>
    public string? Blocked { get; private set; }

    /// <param name="broker">Its URL.</param>
    /// <param name="beforeConnecting">Awaited before each of the bus's connections.</param>
    public static RabbitMqHostSettings Settings(Uri broker, Func<Task>? beforeConnecting = null)
    {
        var host = new RabbitMqHostConfigurator(broker, ClusterSettings.ProcessName)
        {
            OnRefreshConnectionFactory = _ => beforeConnecting?.Invoke() ?? Task.CompletedTask,
        };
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
            // The client awaits no answer about the virtual host, and rights are checked only when they are used.
            var open = await Connect(cancellationToken);
            await using var channel = await open.CreateChannelAsync(null, cancellationToken);
            await Bus.Declare(channel, cancellationToken);
        }
        catch (Exception error) when (IsAway(error))
        {
            LogAway(settings.Broker!.Authority, error.GetBaseException().Message);
        }
        catch (Exception error) when (IsRefusal(error))
        {
            string cause = (Refusal(error) ?? connection?.CloseReason)?.ReplyText ?? error.GetBaseException().Message;
            throw new HmmException(
                $"The broker at {settings.Broker!.Authority} cannot be used: {cause.TrimEnd('.')}. Check the user, the "
                    + "password, the virtual host and the user's rights there, and name a private certificate "
                    + "authority in SSL_CERT_FILE.",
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
        if (Blocked is not { } reason)
        {
            await Ask(cancellationToken);
            return HealthCheckResult.Healthy();
        }

        return HealthCheckResult.Unhealthy(data: new Dictionary<string, object> { ["connection.blocked"] = reason });
    }

    /// <summary>Fails unless the broker answers.</summary>
    public Task Ask(CancellationToken cancellation)
    {
        // Callers share a question, and leave it open when they give up: a cancelled one would never free its channel.
        lock (asking)
        {
            return (question = question.IsCompleted ? Ask() : question).WaitAsync(cancellation);
        }
    }

    /// <summary>Waits for as long as the broker refuses the login, since the bus would give up for good.</summary>
    public async Task AwaitWelcome(CancellationToken stopping)
    {
        while (!stopping.IsCancellationRequested)
        {
            try
            {
                var factory = Settings(settings.Broker!).GetConnectionFactory();
                await using var trial = await factory.CreateConnectionAsync(stopping);
                return;
            }
            catch (Exception error) when (error.GetBaseException() is AuthenticationFailureException)
            {
                await Task.Delay(TimeSpan.FromSeconds(2), CancellationToken.None);
            }
            catch (Exception error) when (error is BrokerUnreachableException or OperationCanceledException)
            {
                // The bus copes with a broker that is away.
                return;
            }
        }
    }

    private static ShutdownEventArgs? Refusal(Exception error) =>
        (error.GetBaseException() as OperationInterruptedException)?.ShutdownReason;

    /// <remarks>A call that races with the broker's closing of the connection can fail in any way.</remarks>
    private bool IsRefusal(Exception error) =>
        error is BrokerUnreachableException or OperationInterruptedException || connection?.CloseReason is not null;

    private bool IsAway(Exception error) =>
        (Refusal(error) ?? connection?.CloseReason)?.ReplyCode is not (Constants.AccessRefused or Constants.NotAllowed)
        && error.GetBaseException() is SocketException or TimeoutException or OperationCanceledException or IOException;

    /// <summary>Awaits a reply, since a silent broker's connection is open until its heartbeats run out.</summary>
    private async Task Ask()
    {
        var open = await Connect(CancellationToken.None);
        await using var channel = await open.CreateChannelAsync();

        // Only a connection that publishes is told of an alarm. No queue has this message's empty name.
        await channel.BasicPublishAsync("", "", ReadOnlyMemory<byte>.Empty);
        await channel.CloseAsync();
    }

    private Task OnBlocked(string? reason)
    {
        if ((Blocked = reason) is not null)
        {
            LogBlocked(Quoting.Printable(reason!));
        }

        return Task.CompletedTask;
    }

    private async Task<IConnection> Connect(CancellationToken cancellation)
    {
        if (connection is not { IsOpen: true })
        {
            connection?.Dispose();
            connection = null;
            connection = await Settings(settings.Broker!).GetConnectionFactory().CreateConnectionAsync(cancellation);
            connection.ConnectionBlockedAsync += (_, blocked) => OnBlocked(blocked.Reason);
            connection.ConnectionUnblockedAsync += (_, _) => OnBlocked(null);
            connection.ConnectionShutdownAsync += (_, _) => OnBlocked(null);
        }

        return connection;
    }

    [LoggerMessage(LogLevel.Warning, "The broker at {Broker} does not answer ({Cause}). Jobs will wait until it does")]
    private partial void LogAway(string broker, string cause);

    [LoggerMessage(LogLevel.Warning, "The broker has blocked publishing ({Reason}). Jobs will wait until it unblocks")]
    private partial void LogBlocked(string reason);
}
