using System.Net.Sockets;
using System.Text;

namespace Hmm.ClusterTests;

/// <summary>A request whose body never ends, as from a client that is slow, and then gone.</summary>
internal sealed class OpenUpload : IDisposable
{
    private static readonly byte[] Sentences = Encoding.ASCII.GetBytes(
        string.Concat(Enumerable.Repeat("the/DT dog/NN barks/VBZ\n", 10_000))
    );

    private readonly TcpClient client;

    public OpenUpload(
        Cluster cluster,
        string path = "/v1/corpora",
        string type = "text/plain",
        int length = 1_000_000_000
    )
    {
        client = new TcpClient("127.0.0.1", new Uri(cluster.Url).Port);
        client
            .GetStream()
            .Write(
                Encoding.ASCII.GetBytes(
                    $"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Type: {type}\r\nContent-Length: {length}\r\n\r\n"
                )
            );
    }

    public void SendUntil(Func<bool> condition) =>
        Wait.Until(() =>
        {
            for (int i = 0; i < 8; i++)
            {
                client.GetStream().Write(Sentences);
            }

            return condition();
        });

    public void Dispose() => client.Dispose();
}
