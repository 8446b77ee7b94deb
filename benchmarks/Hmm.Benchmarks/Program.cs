using System.Globalization;
using Hmm.Benchmarks;

CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
switch (args)
{
    // Measurements that need a process of their own.
    case ["kernels", var file]:
        KernelRates.Print(file);
        return 0;
    case ["copy", var input, var output]:
        Limits.Copy(input, output);
        return 0;
    case ["waiting-worker", var seconds, var database, var broker]:
        Slots.Host(double.Parse(seconds, CultureInfo.InvariantCulture), database, broker);
        return 0;
    case ["host", var data]:
        TaggingRoute.Host(data);
        return 0;

    // The benchmarks' text, to profile on.
    case ["generate", var tokens, var file]:
        Data.Generate(long.Parse(tokens, CultureInfo.InvariantCulture), file);
        return 0;
}

Dictionary<string, Action<Bench>> parts = new()
{
    ["accuracy"] = _ => Accuracy.Run(),
    ["peers"] = Peers.Run,
    ["readings"] = Readings.Run,
    ["limits"] = Limits.Run,
    ["documents"] = Documents.Run,
    ["raw-text"] = _ => VectorAccuracy.Run(),
    ["fasttext"] = VectorSpeed.AgainstFastText,
    ["vector-tagging"] = VectorSpeed.Tagging,
    ["vector-memory"] = VectorMemory.Run,
    ["network-accuracy"] = TrainedModels.For((_, models) => NetworkAccuracy.Run(models)),
    ["networks"] = TrainedModels.For((bench, models) => new NetworkSpeed(bench, models).AgainstPeers()),
    ["lstm-training"] = TrainedModels.For((bench, models) => new NetworkSpeed(bench, models).Training()),
    ["kinds"] = TrainedModels.For((bench, models) => new NetworkSpeed(bench, models).EveryKind()),
    ["threads"] = Scaling.Threads,
    ["route"] = TaggingRoute.Run,
    ["cluster"] = Workers.InFolder,
    ["s3"] = Workers.OnS3,
    ["slots"] = Slots.Run,
    ["large"] = Workers.Large,
    ["commit"] = Commits.Run,
};
if (args.Except(parts.Keys).Any())
{
    Console.Error.WriteLine($"Name any of: {string.Join(", ", parts.Keys)}.");
    return 2;
}

using var bench = new Bench();
foreach (string part in args.Length > 0 ? args : [.. parts.Keys.Except(["commit"])])
{
    Console.WriteLine($"\n## {part}\n");
    parts[part](bench);
}

return 0;
