using Hmm.Persistence.Jobs;
using Hmm.Storage;
using Microsoft.Extensions.Configuration;

namespace Hmm.Hosting;

/// <summary>
/// Where a host finds the cluster. With no database and no broker, it is the embedded cluster itself.
/// </summary>
/// <param name="Database">A <c>postgres://</c> URL or an Npgsql connection string.</param>
/// <param name="Broker">An <c>amqp://</c> URL.</param>
/// <param name="Data">The embedded cluster's folder.</param>
/// <param name="Threads">How many tasks of each queue this process works on at once.</param>
/// <param name="Timing">How long work may go unheard of.</param>
internal sealed record ClusterSettings(string? Database, Uri? Broker, string Data, int Threads, Timing Timing)
{
    public const string DatabaseKey = "ConnectionStrings:Database";
    public const string BrokerKey = "ConnectionStrings:Broker";
    public const string DataKey = "Hmm:Data";
    public const string ThreadsKey = "Hmm:Threads";
    public const string StoreKey = "Hmm:Store";

    /// <summary>One prefix, or several with numbers under this key.</summary>
    public const string AllowKey = "Hmm:Allow";

    /// <summary>This machine and process, with a random part since containers all have the same process id.</summary>
    /// <remarks>It names the process's sessions in Postgres too, which keeps 63 characters of a name.</remarks>
    public static string ProcessName { get; } =
        $"{string.Concat(Environment.MachineName.Where(char.IsAscii).TakeLast(45))}-{Environment.ProcessId}-{Random.Shared.GetHexString(4, lowercase: true)}";

    public bool IsEmbedded => Database is null;

    /// <summary>The folder for large values; null if they stay in the database.</summary>
    public Address? Store { get; init; }

    /// <summary>The prefixes under which jobs may read and write.</summary>
    public IReadOnlyList<Address> Allow { get; init; } = [];

    public static ClusterSettings From(IConfiguration configuration)
    {
        string? database = configuration[DatabaseKey] is { Length: > 0 } text ? text : null;
        Uri? broker = null;
        OptionException.ThrowIf(
            configuration[BrokerKey] is { Length: > 0 } url
                && !(Uri.TryCreate(url, UriKind.Absolute, out broker) && broker.Scheme is "amqp" or "amqps"),
            "--broker is a URL such as amqp://USER:PASSWORD@HOST:5672/."
        );
        OptionException.ThrowIf(
            broker?.Segments.Length > 2,
            "The path of --broker is one virtual host. Write a slash in its name as %2F."
        );
        OptionException.ThrowIf(
            (database is null) != (broker is null),
            "Give both --database and --broker, or neither for the embedded cluster."
        );
        int threads = Read(() => configuration.GetValue(ThreadsKey, Environment.ProcessorCount));
        OptionException.ThrowIf(threads is < 0 or > 4096, "The number of workers or threads must be from 0 to 4096.");
        var timing = Read(() => configuration.GetSection("Hmm").Get<Timing>()) ?? new Timing();
        OptionException.ThrowIf(
            timing
                is not
                {
                    LeaseSeconds: >= 1 and <= 86_400,
                    DrainSeconds: >= 1 and <= 86_400,
                    AbandonedSeconds: >= 1 and <= 1e8,
                    MostAttempts: >= 1
                },
            "Hmm__LeaseSeconds, Hmm__DrainSeconds, Hmm__AbandonedSeconds and Hmm__MostAttempts must be at least 1, and the first two at most a day."
        );
        var prefixes = configuration.GetSection(AllowKey).AsEnumerable().Select(setting => setting.Value);
        return new ClusterSettings(database, broker, configuration[DataKey] ?? "hmm-data", threads, timing)
        {
            Store = configuration[StoreKey] is [_, ..] store ? Address.Parse(store).AsFolder : null,
            Allow = [.. prefixes.Where(prefix => prefix is [_, ..]).Select(Address.Parse)],
        };
    }

    /// <summary>Reads settings, and makes a value of the wrong type a wrong call.</summary>
    public static T Read<T>(Func<T> bind)
    {
        try
        {
            return bind();
        }
        catch (InvalidOperationException error)
        {
            throw new OptionException($"{error.Message} Give that setting a number.");
        }
    }
}
