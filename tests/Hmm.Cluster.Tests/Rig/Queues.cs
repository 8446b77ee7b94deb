using Hmm.Hosting;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace Hmm.ClusterTests;

/// <summary>A connection to the tests' broker, for meddling with the cluster's queues.</summary>
internal sealed class Queues : IDisposable
{
    private static readonly string[] Names = [Bus.TrainingQueue, Bus.TaggingQueue];

    private readonly IConnection connection;
    private readonly IChannel channel;
    private int duplicates;

    public Queues()
    {
        connection = new ConnectionFactory { Uri = Services.Shared.Broker, AutomaticRecoveryEnabled = false }
            .CreateConnectionAsync()
            .Result;
        channel = connection.CreateChannelAsync().Result;
    }

    public int Duplicates => duplicates;

    /// <summary>Leaves the broker as if no cluster had ever used it.</summary>
    public static void Delete()
    {
        using var queues = new Queues();
        foreach (string name in Names)
        {
            queues.channel.QueueDeleteAsync(name).Wait();
            queues.channel.ExchangeDeleteAsync(name).Wait();
        }
    }

    /// <returns>How many messages were lost.</returns>
    public long Purge() => Names.Sum(name => channel.QueuePurgeAsync(name).Result);

    /// <summary>Until this is disposed of, puts a second copy of every message in its queue.</summary>
    public void DuplicateEverything()
    {
        string tap = channel.QueueDeclareAsync().Result.QueueName;
        Array.ForEach(Names, exchange => channel.QueueBindAsync(tap, exchange, "").Wait());
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += async (_, message) =>
        {
            await channel.BasicPublishAsync(
                "",
                message.Exchange,
                mandatory: false,
                new BasicProperties(message.BasicProperties),
                message.Body
            );
            Interlocked.Increment(ref duplicates);
        };
        channel.BasicConsumeAsync(tap, autoAck: true, consumer).Wait();
    }

    public void Dispose()
    {
        connection.AbortAsync().Wait();
        connection.Dispose();
    }
}
