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

    /// <summary>Opens one file, at a path or an address.</summary>
    public static Stream OpenFile(string name) =>
        !IsAddress(name)
            ? InputFile.Open(name)
            : OpenAddress(name) ?? throw new HmmException($"{name}: there is no such file. Check the address.");

    public static Tagger LoadModel(string name)
    {
        using var stream = OpenFile(name);
        return new Tagger(ModelRegistry.Read(InputFile.ReadAll(stream), name));
    }

    /// <returns>Null if there is no such file, or it is a pipe, which looking into it would use up.</returns>
    public static Stream? OpenIfThere(string? name) =>
        IsAddress(name) ? OpenAddress(name)
        : name is null or "" or "-" || InputFile.Length(name) is null ? null
        : InputFile.Open(name);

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

    /// <summary>Gives each input an address in a folder.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<(CorpusFile Input, string Path)> Plan(IEnumerable<CorpusFile> inputs, string text, string? to) =>
        OutputFiles.Plan(inputs, to).ConvertAll(one => (one.Input, $"{Address.Parse(text).Join(one.Name)}"));

    /// <summary>The same, in a folder which is not marked as whole until it is sealed again.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static List<(CorpusFile Input, string Path)> Prepare(IEnumerable<CorpusFile> inputs, string text, string? to)
    {
        var (folder, outputs) = (Address.Parse(text).AsFolder, Plan(inputs, text, to));
        OutputFiles.RequireNoInput(outputs, Resolved);
        FileSystem.Of(folder).Prepare(folder);
        FileSystem.Of(folder).Delete(folder.Join(Address.Success));
        return outputs;
    }

    /// <summary>What all the names of one file have in common.</summary>
    public static string Resolved(string name) =>
        name.StartsWith("s3://", StringComparison.Ordinal) ? Quoting.Printable(name) : Links.Resolve(Local(name)!);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Seal(string folder) =>
        Write($"{Address.Parse(folder).AsFolder.Join(Address.Success)}", (_, _) => { });

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Stream? OpenAddress(string text)
    {
        var address = Address.Parse(text);
        var system = FileSystem.Of(address);
        return !address.IsFolder && system.Find(address) is { Size: > 0 } file ? system.Open(file) : null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static string PathOf(string address) => Address.Parse(address).Path;
}
