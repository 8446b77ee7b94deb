using System.Security.Cryptography;
using Hmm.Cli.Output;
using Hmm.Contracts;
using Hmm.Models;

namespace Hmm.Cli.Remote;

/// <summary>Gets the models that a job is to use, such as its vectors or its teacher, onto its server.</summary>
internal static class ModelUploads
{
    /// <summary>A file is stored as a model that is named after its content, so it is sent only once.</summary>
    /// <returns>What a job can call the model. Anything but a file is a name on the server already.</returns>
    public static string ProvideModel(
        this Server server,
        string path,
        string role,
        Func<string, Tagger> load,
        ProgressDisplay progress
    )
    {
        if (!File.Exists(path) && !File.Exists(Path.Join(path, "config.json")) && !path.Contains('/'))
        {
            return path;
        }

        byte[] file = ModelFile.ToBytes(load(path).Model);
        string name = $"{role}-{Convert.ToHexStringLower(SHA256.HashData(file))[..16]}";
        var alike = server.Get<ModelInfo[]>($"models?search={name}");
        if (!Array.Exists(alike, model => model.Name == name && model.Served is not null))
        {
            using var content = new ByteArrayContent(file);
            server.Post<VersionInfo>($"models/{name}/versions", content);
        }

        progress.Say($"{path} is on the server as the model {name}.");
        return name;
    }
}
