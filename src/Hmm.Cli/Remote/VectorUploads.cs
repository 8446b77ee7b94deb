using System.Security.Cryptography;
using Hmm.Cli.Arguments;
using Hmm.Cli.Output;
using Hmm.Contracts;
using Hmm.Models;

namespace Hmm.Cli.Remote;

/// <summary>Gets the vectors that a job is to use onto its server.</summary>
internal static class VectorUploads
{
    /// <summary>A file is stored as a model that is named after its content, so it is sent only once.</summary>
    /// <returns>What a job can call the vectors. Anything but a file is a name on the server already.</returns>
    public static string ProvideVectors(this Server server, string vectors, ProgressDisplay progress)
    {
        if (!File.Exists(vectors) && !vectors.Contains('/'))
        {
            return vectors;
        }

        byte[] file = ModelFile.ToBytes(ModelArguments.LoadVectors(vectors).Model);
        string name = $"vectors-{Convert.ToHexStringLower(SHA256.HashData(file))[..16]}";
        if (!Array.Exists(server.Get<ModelInfo[]>("models"), model => model.Name == name && model.Served is not null))
        {
            using var content = new ByteArrayContent(file);
            server.Post<VersionInfo>($"models/{name}/versions", content);
        }

        progress.Say($"{vectors} is on the server as the model {name}.");
        return name;
    }
}
