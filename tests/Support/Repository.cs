namespace Hmm.Tests;

/// <summary>Where the tests find the checkout, its samples, and the corpora that are kept outside it.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Sample(string name) => Path.Join(Root, "samples", name);

    /// <summary>
    /// A file under HMM_SHARED, for tests of the category <c>Shared</c>. Without it, the test is skipped.
    /// </summary>
    public static string Shared(string path)
    {
        string folder = Environment.GetEnvironmentVariable("HMM_SHARED");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "Set HMM_SHARED to the folder of reference values and corpora.");
        return Path.Join(folder, path);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Join(folder.FullName, "Hmm.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
