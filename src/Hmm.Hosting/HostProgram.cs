using Microsoft.Extensions.Hosting;

namespace Hmm.Hosting;

/// <summary>The whole of a host's own <c>Main</c>.</summary>
internal static class HostProgram
{
    /// <returns>The exit code: 2 for wrong settings, and 1 if the host cannot start.</returns>
    public static async Task<int> Run(Func<IHost> build)
    {
        try
        {
            await build().RunAsync();
            return 0;
        }
        catch (Exception error) when (error is HmmException or IOException)
        {
            await Console.Error.WriteLineAsync(error.Message);
            return error is OptionException ? 2 : 1;
        }
    }
}
