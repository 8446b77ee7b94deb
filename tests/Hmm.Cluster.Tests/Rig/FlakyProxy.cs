using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Hmm.ClusterTests;

/// <summary>Stands before an S3 server, and now and then slows a client down, fails it, or cuts its answer.</summary>
internal sealed class FlakyProxy : IDisposable
{
    /// <summary>Of so many requests, three meet a fault.</summary>
    private const int Period = 29;

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Uri server;
    private int requests;

    public FlakyProxy(Uri server)
    {
        this.server = server;
        listener.Start();
        _ = Task.Run(async () =>
        {
            while (true)
            {
                _ = Serve(await listener.AcceptTcpClientAsync());
            }
        });
    }

    public Uri Url => new($"http://{listener.LocalEndpoint}");

    public ConcurrentDictionary<string, bool> Faults { get; } = [];

    public void Dispose() => listener.Dispose();

    private async Task Serve(TcpClient client)
    {
        using var upstream = new TcpClient { NoDelay = true };
        using var downstream = client;
        client.NoDelay = true;
        await upstream.ConnectAsync(server.Host, server.Port);
        var (asked, answered, cut) = (client.GetStream(), upstream.GetStream(), false);
        await Task.WhenAny(Requests(), Answers());

        async Task Requests()
        {
            byte[] buffer = new byte[64 << 10];
            while (await asked.ReadAsync(buffer) is > 0 and int read)
            {
                bool starts = buffer.AsSpan(0, Math.Min(read, 2000)).IndexOf(" HTTP/1.1\r\n"u8) > 0;
                int turn = starts ? Interlocked.Increment(ref requests) % Period : -1;
                cut |= turn == 20 && buffer[0] == 'G';
                if (turn is 0 or 10)
                {
                    await asked.WriteAsync(Refusal(turn == 0 ? "503 SlowDown" : "500 InternalError"));
                    return;
                }

                await answered.WriteAsync(buffer.AsMemory(0, read));
            }
        }

        async Task Answers()
        {
            byte[] buffer = new byte[64 << 10];
            while (await answered.ReadAsync(buffer) is > 0 and int read)
            {
                bool ends = cut && Faults.AddOrUpdate("cut", true, (_, _) => true);
                await asked.WriteAsync(buffer.AsMemory(0, ends ? read - 1 : read));
                if (ends)
                {
                    return;
                }
            }
        }
    }

    private byte[] Refusal(string status)
    {
        Faults[status] = true;
        string body = $"<Error><Code>{status[4..]}</Code></Error>";
        string head = $"HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {body.Length}";
        return Encoding.ASCII.GetBytes($"{head}\r\n\r\n{body}");
    }
}
