using Npgsql;

namespace Hmm.Persistence;

/// <summary>Reads a database's address. Npgsql takes connection strings only, and most hosts hand out URLs.</summary>
internal static class PostgresAddress
{
    /// <summary>How many connections a process opens at most, unless told. Postgres allows 100 in all.</summary>
    public const int UsualPoolSize = 20;

    public static NpgsqlConnectionStringBuilder Parse(string address)
    {
        try
        {
            var settings = address.Contains("://", StringComparison.Ordinal) ? LibpqUrl.Read(address) : new(address);

            // Otherwise Npgsql looks for Kerberos libraries, and complains on standard error where there are none.
            Default("GSS Encryption Mode", GssEncryptionMode.Disable);
            Default("Maximum Pool Size", Math.Max(UsualPoolSize, settings.MinPoolSize));
            Default("Connection Idle Lifetime", 60);
            Default("Command Timeout", 300);
            Default("TCP Keepalive", true);

            // Given an authority, libpq checks the certificate under "require" too. Npgsql would accept any.
            string? authority = settings.RootCertificate ?? Environment.GetEnvironmentVariable("PGSSLROOTCERT");
            settings.SslMode =
                settings.SslMode == SslMode.Require && authority is [_, ..] ? SslMode.VerifyCA : settings.SslMode;
            return string.IsNullOrEmpty(settings.Host) ? throw new FormatException() : settings;

            void Default(string key, object value) =>
                settings[key] = settings.ShouldSerialize(key) ? settings[key] : value;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or KeyNotFoundException)
        {
            // The address may hold a password, so it is not repeated.
            throw new OptionException(
                "--database is neither postgres://USER:PASSWORD@HOST:PORT/NAME nor an Npgsql connection string."
            );
        }
    }
}
