using System.Xml.Linq;

namespace Hmm.ClusterTests;

public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> Arrows = new()
    {
        ["Core"] = [],
        ["Contracts"] = [],
        ["Onnx"] = ["Core"],
        ["Storage"] = ["Core"],
        ["Persistence"] = ["Contracts", "Core", "Storage"],
        ["Hosting"] = ["Contracts", "Core", "Onnx", "Persistence", "Storage"],
        ["Worker"] = ["Contracts", "Core", "Hosting", "Onnx", "Persistence", "Storage"],
        ["Coordinator"] = ["Contracts", "Core", "Hosting", "Onnx", "Persistence", "Storage"],
        ["Cli"] = ["Contracts", "Coordinator", "Core", "Hosting", "Onnx", "Persistence", "Storage", "Worker"],
    };

    [Fact]
    public void Every_project_uses_only_the_projects_below_it() =>
        Assert.All(
            Directory
                .GetDirectories(Path.Join(Repository.Root, "src"), "Hmm.*")
                .Select(folder => folder.Split('.')[^1]),
            project => Assert.Equal(Arrows[project], Uses(project).Distinct().Order(StringComparer.Ordinal))
        );

    [Theory]
    [InlineData("Core", "Microsoft.AspNetCore|Microsoft.Extensions|EntityFramework|MassTransit|RabbitMQ|Npgsql|Sqlite|AWS")]
    [InlineData("Core", "Onnx|Tokenizers")]
    [InlineData("Contracts", "^(?!Microsoft.CodeAnalysis)")]
    [InlineData("Persistence", "Microsoft.AspNetCore|Hosting|MassTransit|RabbitMQ")]
    public void The_lower_projects_use_no_package_of_a_higher_layer(string project, string forbidden) =>
        Assert.All(References(project, "PackageReference").Concat(References(project, "FrameworkReference")), package =>
            Assert.DoesNotMatch(forbidden, package)
        );

    private static IEnumerable<string> Uses(string project) =>
        References(project, "ProjectReference")
            .Select(path => path.Split('.')[^2])
            .SelectMany(used => Uses(used).Prepend(used));

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument
            .Load(Path.Join(Repository.Root, "src", $"Hmm.{project}", $"Hmm.{project}.csproj"))
            .Descendants(kind)
            .Attributes("Include")
            .Select(include => include.Value);
}
