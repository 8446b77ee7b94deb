using System.Globalization;
using System.Text.RegularExpressions;
using Hmm.Primitives;
using Npgsql;

namespace Hmm.Persistence;

/// <summary>Reads a URL as libpq does. <see cref="Uri"/> cannot: it takes one host, and a plus for a space.</summary>
internal static partial class LibpqUrl
{
    /// <summary>Npgsql's keywords, where they are not libpq's with spaces for underscores.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["fallback_application_name"] = "Application Name",
        ["gssencmode"] = "GSS Encryption Mode",
        ["keepalives"] = "TCP Keepalive",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslnegotiation"] = "SSL Negotiation",
        ["sslpassword"] = "SSL Password",
        ["sslrootcert"] = "Root Certificate",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    public static NpgsqlConnectionStringBuilder Read(string url)
    {
        var given = Parameters(url);
        if (given.GetValueOrDefault("sslrootcert") == "system")
        {
            // Anybody can get a certificate from a public authority, so libpq insists on the host's name too.
            given.Remove("sslrootcert");
            given.TryAdd("sslmode", "verify-full");
            OptionException.ThrowIf(
                given["sslmode"] != "verify-full",
                "In --database, sslrootcert=system needs sslmode=verify-full."
            );
        }

        var settings = new NpgsqlConnectionStringBuilder();
        SetHosts(settings, given);
        foreach (var (name, value) in given.Where(parameter => parameter.Key is not ("host" or "port")))
        {
            try
            {
                settings[Keywords.GetValueOrDefault(name) ?? name.Replace('_', ' ')] = Value(name, value);
            }
            catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
            {
                throw new OptionException(
                    $"In --database, the parameter {Quoting.Quote(name)} or its value is not supported. Leave it out."
                );
            }
        }

        return settings;
    }

    private static object Value(string name, string value) =>
        name switch
        {
            "sslmode" => value.Replace("-", "", StringComparison.Ordinal),
            "keepalives" => value != "0",
            "load_balance_hosts" => value is "random" or "true",
            _ => value,
        };

    /// <summary>The URL's parts under the names of the parameters that can stand for them, and overrule them.</summary>
    private static Dictionary<string, string> Parameters(string url)
    {
        var parts = Shape().Match(url) is { Success: true } match ? match.Groups : throw new FormatException();
        var hosts = Array.ConvertAll(parts["hosts"].Value.Split(','), HostAndPort().Match);
        string[] query = parts["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries);
        if (!hosts.All(host => host.Success) || !query.All(pair => pair.Contains('=')))
        {
            throw new FormatException();
        }

        IEnumerable<string[]> all =
        [
            ["user", parts["user"].Value],
            ["password", parts["password"].Value],
            ["dbname", parts["dbname"].Value],
            ["host", string.Join(',', hosts.Select(host => host.Groups["host"].Value))],
            ["port", string.Join(',', hosts.Select(host => host.Groups["port"].Value))],
            .. query.Select(pair => pair.Split('=', 2)),
        ];
        Dictionary<string, string> given = [];
        foreach (string[] pair in all.Where(pair => pair is not [_, ""]))
        {
            given[Uri.UnescapeDataString(pair[0])] = Uri.UnescapeDataString(pair[1]);
        }

        return given;
    }

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, Dictionary<string, string> given)
    {
        string[] hosts = given.GetValueOrDefault("host", "/var/run/postgresql").Split(',');
        int[] ports = Array.ConvertAll(given.GetValueOrDefault("port", "").Split(','), port =>
            port.Length == 0 ? NpgsqlConnection.DefaultPort : int.Parse(port, CultureInfo.InvariantCulture)
        );
        OptionException.ThrowIf(
            ports.Length > 1 && ports.Length != hosts.Length,
            "In --database, give one port, or one for each host."
        );

        // Npgsql checks a session's attributes only where it has a choice of hosts.
        hosts = hosts.Length == 1 && given.ContainsKey("target_session_attrs") ? [hosts[0], hosts[0]] : hosts;
        settings.Port = ports[0];
        settings.Host = hosts is [var only] ? only : string.Join(',', hosts.Select(WithPort));

        string WithPort(string host, int i) =>
            $"{(host.Contains(':') ? $"[{host}]" : host)}:{ports[Math.Min(i, ports.Length - 1)]}";
    }

    [GeneratedRegex(
        @"\Apostgres(ql)?://((?<user>[^:@/?]*)(:(?<password>[^/]*?))?@)?"
            + @"(?<hosts>[^@/?]*)(/(?<dbname>[^?]*))?(\?(?<query>.*))?\z"
    )]
    private static partial Regex Shape();

    [GeneratedRegex(@"\A(\[(?<host>[^\]]*)\]|(?<host>[^:]*))(:(?<port>\d{0,5}))?\z")]
    private static partial Regex HostAndPort();
}
