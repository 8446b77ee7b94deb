using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Hmm.ClusterTests;

/// <summary>Puts TLS, and only TLS, in front of the tests' Postgres or RabbitMQ.</summary>
internal sealed class TlsFront : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    public TlsFront(Uri behind, X509Certificate2 certificate)
    {
        listener.Start();
        Url = new UriBuilder(behind) { Host = "localhost", Port = ((IPEndPoint)listener.LocalEndpoint).Port };
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Relay(await listener.AcceptTcpClientAsync(), behind, certificate);
            }
        });
    }

    public UriBuilder Url { get; }

    /// <summary>Makes a certificate for localhost that is its own authority, as cert.pem and key.pem.</summary>
    public static X509Certificate2 NewCertificate(TemporaryFolder folder)
    {
        using var key = RSA.Create(2048);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        folder.Write("cert.pem", certificate.ExportCertificatePem());
        folder.Write("key.pem", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }

    public void Dispose() => listener.Dispose();

    private static async Task Relay(TcpClient client, Uri behind, X509Certificate2 certificate)
    {
        using var server = new TcpClient(behind.Host, behind.Port) { NoDelay = true };
        await using var secure = new SslStream(client.GetStream());
        client.NoDelay = true;
        try
        {
            if (behind.Scheme == "postgres")
            {
                // A Postgres client asks in eight plain bytes whether it may use TLS.
                await client.GetStream().ReadExactlyAsync(new byte[8]);
                await client.GetStream().WriteAsync("S"u8.ToArray());
            }

            await secure.AuthenticateAsServerAsync(certificate);
            await Task.WhenAny(secure.CopyToAsync(server.GetStream()), server.GetStream().CopyToAsync(secure));
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            // The client did not trust the certificate, or went away.
        }
    }
}
