using System.CommandLine;
using Hmm.Api;
using Hmm.Cli.Output;
using Hmm.Cli.Remote;

namespace Hmm.Cli.Arguments;

/// <summary>The model that a command makes or uses: a file, or a name on a server.</summary>
internal sealed class ModelArguments(Command command, bool required = true)
{
    private readonly Option<string> model = command.Option<string>(
        "-m --model MODEL",
        "The model's file; or with --server its name, as pos or pos@3.",
        required
    );

    public ServerArguments Server { get; } = new(command);

    /// <summary>Loads a model from a path or an address.</summary>
    public static Tagger LoadFile(string path) => Places.IsAddress(path) ? Places.LoadModel(path) : Tagger.Load(path);

    /// <summary>Loads a model with vectors, or a text file of them, from a path or an address.</summary>
    public static Tagger LoadVectors(string path) =>
        !Places.IsAddress(path) ? Tagger.LoadVectors(path)
        : Places.Open(path, Terminal.Say).ToList() is [var file] ? new Tagger(ModelRegistry.ReadVectors(file))
        : throw new HmmException($"{path}: this is not one file. Name the file of vectors.");

    /// <summary>Loads the folder of an export, or a model that was trained with an encoder.</summary>
    public static Tagger LoadEncoder(string path) =>
        (File.Exists(path) && !path.EndsWith(".onnx", StringComparison.Ordinal)) || Places.IsAddress(path)
            ? LoadFile(path)
            : Tagger.ImportEncoder(path);

    public bool IsGiven(ParseResult given) => given.GetValue(model) is not null;

    public string Name(ParseResult given) => given.GetValue(model)!;

    /// <summary>The server that has the model, if there is one.</summary>
    public Server? FindServer(ParseResult given)
    {
        var server = Server.Find(given);
        if (server is not null && !Server.IsTyped(given) && File.Exists(Name(given)))
        {
            Terminal.Say(
                $"{Name(given)} is taken as a name on the server, since HMM_SERVER is set. "
                    + "To use the file of that name, give --server \"\"."
            );
        }

        return server;
    }

    /// <summary>Loads the model into this process, from the server if there is one.</summary>
    public Tagger Load(ParseResult given)
    {
        using var server = FindServer(given);
        return server is null ? LoadFile(Name(given)) : server.LoadModel(Name(given));
    }
}
