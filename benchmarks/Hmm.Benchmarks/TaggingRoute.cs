using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Hmm.Coordinator;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Hosting;

namespace Hmm.Benchmarks;

/// <summary>The tagging route, a sentence a request, against a route in the same host that does nothing.</summary>
internal static class TaggingRoute
{
    private const int Connections = 8;

    /// <summary>The coordinator as it is, with the empty route added.</summary>
    public static void Host(string data)
    {
        using var app = CoordinatorHost.Build([$"--Hmm:Data={data}", "--urls=http://127.0.0.1:0"]);
        app.MapPost("/v1/empty", context => context.Response.CompleteAsync());
        app.Start();
        Console.WriteLine(app.Urls.First());
        app.WaitForShutdown();
    }

    public static void Run(Bench bench)
    {
        using var host = Bench.Start(Bench.Self, "host", bench["route"]);
        try
        {
            var url = new Uri(host.StandardOutput.ReadLine()!);
            Bench.Run(Bench.Hmm, "models", "push", "pos", bench.Data.Model("trigram"), "--server", url.ToString());
            string[] bodies =
            [
                .. Corpus
                    .Open(bench.Data.Words(1))
                    .Sentences()
                    .Take(5000)
                    .Select(s => JsonSerializer.Serialize(new { sentences = new[] { s.Tokens } })),
            ];
            string[] paths = ["/v1/empty", "/v1/models/pos/tag"];

            // The first turns are for the compiler.
            var turns = Enumerable
                .Range(0, 5)
                .Select(_ => Array.ConvertAll(paths, path => Load(url, path, bodies)))
                .ToList()[2..];
            Bench.Heading("route", "requests a second", "p50", "p99");
            double[] rates =
            [
                .. paths.Select(
                    (path, i) => Report(path, [.. turns.SelectMany(turn => turn[i]).Order()], seconds: turns.Count * 2)
                ),
            ];
            Console.WriteLine(
                $"\nTagging serves {100 * rates[1] / rates[0]:F0}% of the empty route's requests, over {Connections} connections."
            );
        }
        finally
        {
            host.Kill();
            host.WaitForExit();
        }
    }

    private static double Report(string path, double[] latencies, double seconds)
    {
        Bench.Row(
            path,
            $"{latencies.Length / seconds:F0}",
            Bench.Time(latencies[latencies.Length / 2]),
            Bench.Time(latencies[latencies.Length * 99 / 100])
        );
        return latencies.Length / seconds;
    }

    /// <summary>
    /// Two seconds of requests on bare sockets, since a full client would take more of the machine than the server.
    /// </summary>
    /// <returns>Each request's latency.</returns>
    private static List<double> Load(Uri url, string path, string[] bodies)
    {
        byte[][] requests = Array.ConvertAll(
            bodies,
            body =>
                Encoding.UTF8.GetBytes(
                    $"POST {path} HTTP/1.1\r\nHost: {url.Authority}\r\nContent-Type: application/json\r\nContent-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}"
                )
        );
        var clock = Stopwatch.StartNew();
        var clients = Enumerable
            .Range(0, Connections)
            .Select(first =>
                Task.Factory.StartNew(() => Ask(first), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            );
        return [.. clients.ToList().SelectMany(client => client.Result)];

        List<double> Ask(int first)
        {
            using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            socket.Connect(IPAddress.Loopback, url.Port);
            byte[] answer = new byte[1 << 16];
            List<double> latencies = [];
            for (int i = first; clock.Elapsed.TotalSeconds is < 2 and var sent; i += Connections)
            {
                socket.Send(requests[i % requests.Length]);

                // An answer this small leaves in one piece.
                latencies.Add(
                    answer.AsSpan(0, socket.Receive(answer)).StartsWith("HTTP/1.1 200"u8)
                        ? clock.Elapsed.TotalSeconds - sent
                        : throw new InvalidOperationException(Encoding.UTF8.GetString(answer, 0, 200))
                );
            }

            return latencies;
        }
    }
}
