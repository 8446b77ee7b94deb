using Hmm.Contracts;
using Hmm.Persistence;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RabbitMQ.Client;

namespace Hmm.Hosting;

/// <summary>The consumer of each queue and the services that they need, for a process that takes tasks.</summary>
internal sealed record TaskConsumers(Type Training, Type Tagging, Action<IServiceCollection> AddServices);

/// <summary>The two queues, on RabbitMQ or in memory.</summary>
internal static class Bus
{
    public static readonly string TrainingQueue = $"hmm-training-{Protocol.Current}";
    public static readonly string TaggingQueue = $"hmm-tagging-{Protocol.Current}";

    public static void AddBus(this IServiceCollection services, ClusterSettings settings, TaskConsumers? consumers)
    {
        (string Queue, Type Consumer)[] endpoints = consumers is null
            ? []
            : [(TrainingQueue, consumers.Training), (TaggingQueue, consumers.Tagging)];
        services.AddMassTransit(bus =>
        {
            // MassTransit would otherwise report to its maker.
            bus.DisableUsageTelemetry();
            Array.ForEach(endpoints, endpoint => bus.AddConsumer(endpoint.Consumer));
            if (settings.Broker is not { } broker)
            {
                bus.UsingInMemory(
                    (context, memory) =>
                        Array.ForEach(endpoints, e =>
                            memory.ReceiveEndpoint(e.Queue, endpoint => Receive(endpoint, context, e.Consumer))
                        )
                );
                return;
            }

            bus.UsingRabbitMq(
                (context, rabbit) =>
                {
                    var link = context.GetRequiredService<BrokerLink>();
                    var stopping = context.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping;
                    rabbit.Host(BrokerLink.Settings(broker, () => link.AwaitWelcome(stopping)));
                    Route<TrainingTask>(rabbit, TrainingQueue);
                    Route<TaggingTask>(rabbit, TaggingQueue);
                    Array.ForEach(endpoints, e => rabbit.ReceiveEndpoint(e.Queue, endpoint =>
                        {
                            endpoint.SetQuorumQueue();
                            endpoint.ConfigureConsumeTopology = false;
                            Receive(endpoint, context, e.Consumer);
                        }));
                }
            );
        });
        services.Configure<MassTransitHostOptions>(host =>
            (host.WaitUntilStarted, host.StopTimeout) = (
                settings.IsEmbedded,
                TimeSpan.FromSeconds(settings.Timing.DrainSeconds)
            )
        );

        void Receive(IReceiveEndpointConfigurator endpoint, IRegistrationContext context, Type consumer)
        {
            // A message held in reserve would wait here while another worker stands idle.
            endpoint.PrefetchCount = settings.Threads;
            endpoint.ConcurrentMessageLimit = settings.Threads;

            // The task's row keeps the error, and sends it again.
            endpoint.PublishFaults = false;
            endpoint.DiscardFaultedMessages();
            endpoint.ConfigureConsumer(context, consumer);
        }
    }

    /// <summary>Declares the queues as the bus will, which takes every right that a host needs.</summary>
    public static async Task Declare(IChannel channel, CancellationToken cancellation)
    {
        Dictionary<string, object?> quorum = new() { ["x-queue-type"] = "quorum" };
        foreach (string name in (string[])[TrainingQueue, TaggingQueue])
        {
            await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, true, false, cancellationToken: cancellation);
            await channel.QueueDeclareAsync(name, true, false, false, quorum, cancellationToken: cancellation);
            await channel.QueueBindAsync(name, name, "", cancellationToken: cancellation);
        }
    }

    /// <summary>Publishes a message straight to its queue's exchange, and has the sender declare the queue.</summary>
    /// <remarks>
    /// By default only a consumer binds the two, so whatever was sent before the first worker would be dropped.
    /// </remarks>
    private static void Route<TMessage>(IRabbitMqBusFactoryConfigurator rabbit, string queue)
        where TMessage : class
    {
        rabbit.Message<TMessage>(message => message.SetEntityName(queue));
        rabbit.Publish<TMessage>(sent => sent.BindQueue(queue, queue, bound => bound.SetQuorumQueue()));
    }
}
