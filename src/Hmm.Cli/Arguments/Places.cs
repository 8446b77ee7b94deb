using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Hmm.Api;
using Hmm.Formats.Sources;
using Hmm.Primitives;
using Hmm.Storage;

namespace Hmm.Cli.Arguments;

/// <summary>Reads and writes <c>s3://</c> and <c>file:///</c> addresses from this process.</summary>
/// <remarks>Its work is never inlined, so that a command on plain paths does not load the storage library.</remarks>
internal static class Places
{
    public static bool IsAddress([NotNullWhen(true)] string? path) =>
        path is ['s', '3', ':', '/', '/', ..] or ['f', 'i', 'l', 'e', ':', '/', '/', ..];

    /// <returns>The path that a <c>file:///</c> address stands for. Anything else is returned as it is.</returns>
    public static string? Local(string? path) => IsAddress(path) && path[0] == 'f' ? PathOf(path) : path;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static IEnumerable<CorpusFile> Open(string address, Action<string> say) => Addresses.Open(address, say);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Tagger LoadModel(string text)
    {
        var address = Address.Parse(text);
        var system = FileSystem.Of(address);
        using var stream = system.Open(
            system.Find(address) ?? throw new HmmException($"{text}: there is no such file. Check the address.")
        );
        return new Tagger(ModelRegistry.Read(InputFile.ReadAll(stream), text));
    }

    /// <returns>Null if there is no such file.</returns>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static Stream? OpenIfThere(string text)
    {
        var address = Address.Parse(text);
        var system = FileSystem.Of(address);
        return !address.IsFolder && system.Find(address) is { Size: > 0 } file ? system.Open(file) : null;
    }

    /// <summary>Writes a file whole, or not at all.</summary>
    /// <param name="text">Its address.</param>
    /// <param name="write">Is given the stream, and a way to give it up.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Write(string text, Action<Stream, Action> write)
    {
        var address = Address.Parse(text);
        OptionException.ThrowIf(address.IsFolder, $"{text} is a folder. Name a file to write.");
        using var draft = FileSystem.Of(address).Create(address, owner: "local");
        write(draft, draft.Dispose);
        draft.Commit();
    }

    /// <summary>Gives each input an address in a folder. None may be an input.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<(CorpusFile Input, string Path)> Prepare(IEnumerable<CorpusFile> inputs, string text, string? to)
    {
        var folder = Address.Parse(text);
        var outputs = OutputFiles.Plan(inputs, to).ConvertAll(one => (one.Input, Path: $"{folder.Join(one.Name)}"));
        var read = outputs.Select(output => output.Input.Name).ToHashSet();
        foreach (var (_, path) in outputs)
        {
            OptionException.ThrowIf(
                read.Contains(Quoting.Printable(path)),
                $"{path} is an input, and would be overwritten. Give -o another folder."
            );
        }

        FileSystem.Of(folder).Prepare(folder);
        FileSystem.Of(folder).Delete(folder.Join(Address.Success));
        return outputs;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Seal(string folder) => Write($"{Address.Parse(folder).Join(Address.Success)}", (_, _) => { });

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string PathOf(string address) => Address.Parse(address).Path;
}
