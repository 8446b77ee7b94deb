using Hmm.Contracts;
using MassTransit;
using Microsoft.Extensions.DependencyInjection;

namespace Hmm.Hosting;

/// <summary>The consumer of each queue, for a process that takes tasks.</summary>
internal sealed record TaskConsumers(Type Training, Type Tagging);

/// <summary>The two queues, on RabbitMQ or in memory.</summary>
internal static class Bus
{
    public const string TrainingQueue = "hmm-training";
    public const string TaggingQueue = "hmm-tagging";

    public static void AddBus(this IServiceCollection services, ClusterSettings settings, TaskConsumers? consumers)
    {
        (string Queue, Type Consumer)[] endpoints = consumers is null || settings.Threads == 0
            ? []
            : [(TrainingQueue, consumers.Training), (TaggingQueue, consumers.Tagging)];
        services.AddMassTransit(bus =>
        {
            // MassTransit would otherwise report to its maker.
            bus.DisableUsageTelemetry();
            Array.ForEach(endpoints, endpoint => bus.AddConsumer(endpoint.Consumer));
            if (settings.Broker is not { } broker)
            {
                bus.UsingInMemory((context, memory) => Array.ForEach(
                    endpoints, e => memory.ReceiveEndpoint(e.Queue, endpoint => Receive(endpoint, context, e.Consumer))));
                return;
            }

            bus.UsingRabbitMq((context, rabbit) =>
            {
                rabbit.Host(broker);

                // The sender declares the queues too, or a job submitted before any worker has run would be dropped.
                rabbit.DeployPublishTopology = true;
                rabbit.Publish<TrainingTask>(sent => sent.BindQueue(TrainingQueue, TrainingQueue, queue => queue.SetQuorumQueue()));
                rabbit.Publish<TaggingTask>(sent => sent.BindQueue(TaggingQueue, TaggingQueue, queue => queue.SetQuorumQueue()));
                Array.ForEach(endpoints, e => rabbit.ReceiveEndpoint(e.Queue, endpoint =>
                {
                    endpoint.SetQuorumQueue();
                    Receive(endpoint, context, e.Consumer);
                }));
            });
        });
        services.Configure<MassTransitHostOptions>(host => host.WaitUntilStarted = settings.IsEmbedded);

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
}
