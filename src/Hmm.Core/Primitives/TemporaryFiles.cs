using System.Collections.Concurrent;

namespace Hmm.Primitives;

/// <summary>The temporary files of one piece of work, which go together when it ends.</summary>
internal sealed class TemporaryFiles : IDisposable
{
    private readonly ConcurrentQueue<FileStream> files = [];

    public FileStream Open()
    {
        var file = TemporaryFile.Open();
        files.Enqueue(file);
        return file;
    }

    public void Dispose()
    {
        while (files.TryDequeue(out var file))
        {
            file.Dispose();
        }
    }
}
