using System.Web;
using Npgsql;

namespace Hmm.Persistence;

/// <summary>Reads a database's address. Npgsql takes connection strings only, and most hosts hand out URLs.</summary>
internal static class PostgresAddress
{
    public static NpgsqlConnectionStringBuilder Parse(string address)
    {
        try
        {
            var settings = address.Contains("://", StringComparison.Ordinal) ? FromUrl(new Uri(address)) : new(address);

            // Otherwise Npgsql looks for Kerberos libraries, and complains on standard error where there are none.
            settings.GssEncryptionMode = settings.ShouldSerialize("GSS Encryption Mode")
                ? settings.GssEncryptionMode
                : GssEncryptionMode.Disable;
            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The address may hold a password, so it is not repeated.
            throw new OptionException(
                "--database is neither postgres://USER:PASSWORD@HOST:PORT/NAME nor an Npgsql connection string."
            );
        }
    }

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] user = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.Scheme is "postgres" or "postgresql" ? url.IdnHost : null,
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (string name in query.AllKeys.OfType<string>())
        {
            // libpq's names, where Npgsql has others.
            string key = name switch
            {
                "user" => "Username",
                "sslrootcert" => "Root Certificate",
                "sslcert" => "SSL Certificate",
                "sslkey" => "SSL Key",
                "connect_timeout" => "Timeout",
                _ => name.Replace('_', ' '),
            };
            settings[key] = name == "sslmode" ? query[name]?.Replace("-", "", StringComparison.Ordinal) : query[name];
        }

        return settings;
    }
}
