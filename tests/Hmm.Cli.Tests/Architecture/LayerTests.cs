using System.CommandLine;
using System.Text.RegularExpressions;
using Hmm.Api;
using Hmm.Cli;
using Hmm.Cli.Arguments;
using Mono.Cecil;

namespace Hmm.Tests.Architecture;

/// <summary>The rules of docs/architecture.md, held against the compiled code.</summary>
public sealed class LayerTests
{
    /// <summary>
    /// Vector2 is a point in a picture, and the compiler makes spans of constants from void pointers.
    /// </summary>
    private const string KernelsOnly =
        @"^System\.Runtime\.Intrinsics|^System\.Numerics\.Vector(?!2)"
        + @"|Services\.Unsafe\.(?!SizeOf)|\.Prefetch|(?<!Void)\*$";

    private static readonly string Manual = Path.Join(Repository.Root, "docs/architecture.md");

    /// <summary>The folders of each row of the manual's table, from the top.</summary>
    private static readonly List<string[]> Layers =
    [
        .. Regex
            .Match(File.ReadAllText(Manual), @"\| folder \|.*\n.*\n(\|.*\n)+")
            .Groups[1]
            .Captures.Select(row => Regex.Matches(row.Value.Split('|')[1], @"\w+").Select(m => m.Value).ToArray()),
    ];

    /// <summary>The folders under Models whose models the registry reads. Training has the same.</summary>
    private static readonly string[] Families =
    [
        .. CompiledType
            .All["Hmm.Api.ModelRegistry"]
            .Uses.Where(type => type.Folder.StartsWith("Hmm.Core/Models/", StringComparison.Ordinal))
            .Where(type => type.Definition.Fields.Any(field => field.Name == "Number"))
            .Select(type => Path.GetFileName(type.Folder))
            .Distinct(),
    ];

    [Fact]
    public void Every_folder_of_the_library_is_a_layer() =>
        Assert.Equal(
            Layers.SelectMany(row => row).Order(),
            CompiledType.Library.Select(LayerOf).Distinct().Order()
        );

    [Fact]
    public void A_layer_uses_only_those_above_it() =>
        AssertNoUse(CompiledType.Library, (type, used) => LayerOf(used) != LayerOf(type) && Depth(used) >= Depth(type));

    /// <summary>A labeller is another tagger whose tags are a model's features, so it must find them.</summary>
    [Fact]
    public void A_model_runs_no_search() =>
        Assert.Empty(
            from type in CompiledType.Library
            where LayerOf(type) == "Models" && !type.Definition.Interfaces.Any(IsOfFeatures)
            from call in type.Instructions.Select(instruction => instruction.Operand).OfType<MethodReference>()
            where call.DeclaringType.Namespace == "Hmm.Inference"
            where Regex.IsMatch(call.FullName, "Viterbi|ForwardBackward|Trellis")
            select $"{type.Name} calls {call.Name}"
        );

    [Fact]
    public void Only_the_registry_knows_the_families_of_models()
    {
        Assert.Contains("Linear", Families);
        AssertNoUse(
            CompiledType.All.Values.Where(type => !IsInFamily(type) && type.Name != "Hmm.Api.ModelRegistry"),
            (_, used) => IsInFamily(used) && !DeclaresOptions(used)
        );

        // An options record implements the interface through which a family reads it.
        static bool DeclaresOptions(CompiledType type) => Regex.IsMatch(type.Name, @"\.I[A-Z]\w+Options$");
    }

    /// <summary>An enum's members compile to numbers, so this one rule reads the source.</summary>
    [Fact]
    public void Only_the_registry_and_the_families_name_a_kind() =>
        Assert.Empty(
            from file in Directory.EnumerateFiles(CompiledType.Source, "*.cs", SearchOption.AllDirectories)
            where !Regex.IsMatch(file, @"/Hmm\.Core/((Models|Training)/\w+/|Api/ModelRegistry)")
            where Regex.IsMatch(File.ReadAllText(file), $@"(?i)(ModelKind\.|\b(is|==|case) "")({KindNames()})\b")
            select file
        );

    [Fact]
    public void Vectors_prefetching_and_unsafe_code_are_in_the_kernels()
    {
        Assert.Contains(CompiledType.Library, type => LayerOf(type) == "Kernels" && Unsafe(type).Any());
        Assert.Empty(CompiledType.Library.Where(type => LayerOf(type) != "Kernels").SelectMany(Unsafe).Distinct());

        static IEnumerable<string> Unsafe(CompiledType type) =>
            type.Instructions.Select(instruction => instruction.Operand)
                .OfType<MethodReference>()
                .Select(method => $"{method.DeclaringType.FullName}.{method.Name}")
                .Concat(type.Mentions.Select(mentioned => mentioned.FullName))
                .Where(name => Regex.IsMatch(name, KernelsOnly))
                .Select(name => $"{type.Name} uses {name}");
    }

    [Fact]
    public void The_library_names_no_flag() =>
        Assert.All(CompiledType.Library.SelectMany(type => type.Texts), text =>
            Assert.DoesNotMatch(@"(^|[ (])--?[a-z]+\b", text)
        );

    [Fact]
    public void Every_option_that_the_library_names_has_a_flag()
    {
        string[] named =
        [
            .. from text in CompiledType.Library.SelectMany(type => type.Texts)
            from name in Regex.Matches(text, @"`\w+`")
            select FlagNames.Reword(name.Value),
        ];
        Assert.Contains("--keep-tags", named);
        Assert.Empty(named.Except(Flags(CommandLine.Root())));

        static IEnumerable<string> Flags(Command command) =>
            command.Options.Select(option => option.Name).Concat(command.Subcommands.SelectMany(Flags));
    }

    [Theory]
    [InlineData("Lower `shardSize` (`wordLists`).", "Lower --shard-size (--word-list).")]
    [InlineData("\"a `to` b\" needs `to` jsonl.", "\"a `to` b\" needs --to jsonl.")]
    [InlineData("\"\"\", \"``\" and a`to`b need `to`.", "\"\"\", \"``\" and a`to`b need --to.")]
    [InlineData("See `hmm tag --help`.", "See `hmm tag --help`.")]
    public void The_command_line_words_options_as_flags_and_leaves_users_text_alone(string message, string worded) =>
        Assert.Equal(worded, FlagNames.Reword(message));

    private static bool IsOfFeatures(InterfaceImplementation implemented) =>
        implemented.InterfaceType.Namespace == "Hmm.Features";

    private static string KindNames() => string.Join('|', ModelRegistry.Kinds.Select(kind => kind.Name));

    private static string LayerOf(CompiledType type) => type.Folder.Split('/').ElementAtOrDefault(1);

    private static int Depth(CompiledType type) => Layers.FindIndex(row => row.Contains(LayerOf(type)));

    private static bool IsInFamily(CompiledType type) =>
        Families.Any(family => type.IsIn($"Hmm.Core/Models/{family}") || type.IsIn($"Hmm.Core/Training/{family}"));

    private static void AssertNoUse(IEnumerable<CompiledType> types, Func<CompiledType, CompiledType, bool> wrong) =>
        Assert.All(types, type => Assert.Equal([], type.Uses.Where(used => wrong(type, used)).Select(u => u.Name)));
}
