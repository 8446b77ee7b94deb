using System.Text.RegularExpressions;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Hmm.Tests.Architecture;

/// <summary>A type of the product as it was compiled, with its nested types and lambdas.</summary>
/// <param name="Folder">Where it is declared, such as <c>Hmm.Core/Models/Linear</c>.</param>
internal sealed record CompiledType(TypeDefinition Definition, string Folder)
{
    private const string Declaration =
        @"(?m)^(?:public|internal) [a-z ]*(?:class|struct|record|enum|interface|delegate [^(\n]+) ([A-Z]\w*)";

    public static readonly string Source = Path.Join(Repository.Root, "src");

    /// <summary>By full name. Types that the compiler adds have no source, and are left out.</summary>
    public static Dictionary<string, CompiledType> All { get; } =
        Directory.GetDirectories(Source, "Hmm.*").SelectMany(Of).ToDictionary(type => type.Name);

    public static IEnumerable<CompiledType> Library => All.Values.Where(type => type.IsIn("Hmm.Core"));

    public string Name => Definition.FullName;

    public IEnumerable<Instruction> Instructions =>
        Parts(Definition).SelectMany(part => part.Methods).SelectMany(method => method.Body?.Instructions ?? []);

    /// <summary>Every type that it names, in a signature, an attribute or an instruction.</summary>
    public IEnumerable<TypeReference> Mentions =>
        Parts(Definition).SelectMany(Declared).Concat(Instructions.SelectMany(Operands)).SelectMany(Spelt);

    /// <summary>The other types of the product among those.</summary>
    public IEnumerable<CompiledType> Uses =>
        Mentions.Select(type => All.GetValueOrDefault(type.FullName.Split('/')[0])).OfType<CompiledType>().Distinct();

    /// <summary>Its string constants, and the texts of its attributes.</summary>
    public IEnumerable<string> Texts =>
        Instructions
            .Select(instruction => instruction.Operand)
            .Concat(Attributes(Definition).SelectMany(a => a.ConstructorArguments).Select(argument => argument.Value))
            .OfType<string>();

    public bool IsIn(string folder) => $"{Folder}/".StartsWith($"{folder}/", StringComparison.Ordinal);

    private static IEnumerable<CompiledType> Of(string project)
    {
        var folders = (
            from file in Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
            let text = File.ReadAllText(file)
            let space = Regex.Match(text, @"(?m)^namespace ([\w.]+);").Groups[1].Value
            from match in Regex.Matches(text, Declaration)
            let folder = Path.GetRelativePath(Source, Path.GetDirectoryName(file))
            select (Name: $"{space}.{match.Groups[1]}", Folder: folder)
        ).ToLookup(type => type.Name, type => type.Folder);
        string assembly = project.EndsWith("Cli", StringComparison.Ordinal) ? "hmm" : Path.GetFileName(project);
        return from type in ModuleDefinition.ReadModule(Path.Join(AppContext.BaseDirectory, $"{assembly}.dll")).Types
               where type.Namespace.StartsWith("Hmm", StringComparison.Ordinal) && !type.Namespace.Contains("Migrations")
               select new CompiledType(
                   type,
                   folders[type.FullName.Split('`')[0]].FirstOrDefault()
                       ?? throw new InvalidOperationException($"No file declares {type.FullName}.")
               );
    }

    private static IEnumerable<TypeDefinition> Parts(TypeDefinition type) =>
        type.NestedTypes.SelectMany(Parts).Prepend(type);

    private static IEnumerable<CustomAttribute> Attributes(TypeDefinition type) =>
        type.Properties.SelectMany(property => property.CustomAttributes).Concat(type.CustomAttributes);

    private static IEnumerable<TypeReference> Declared(TypeDefinition type) =>
        [
            type.BaseType,
            .. type.Interfaces.Select(implemented => implemented.InterfaceType),
            .. Attributes(type).Select(attribute => attribute.AttributeType),
            .. type.Fields.Select(field => field.FieldType),
            .. type.Methods.SelectMany(Signature),
            .. type.Methods.SelectMany(method => method.Body?.Variables ?? []).Select(local => local.VariableType),
        ];

    private static IEnumerable<TypeReference> Signature(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    private static IEnumerable<TypeReference> Operands(Instruction instruction) =>
        instruction.Operand switch
        {
            TypeReference type => [type],
            FieldReference field => [field.DeclaringType, field.FieldType],
            GenericInstanceMethod method => [method.DeclaringType, .. method.GenericArguments, .. Signature(method)],
            MethodReference method => [method.DeclaringType, .. Signature(method)],
            _ => [],
        };

    /// <summary>A type and those that it is built from, such as its elements and its arguments.</summary>
    private static IEnumerable<TypeReference> Spelt(TypeReference type) =>
        type switch
        {
            null => [],
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Spelt)],
            TypeSpecification built => [built, .. Spelt(built.ElementType)],
            _ => [type],
        };
}
