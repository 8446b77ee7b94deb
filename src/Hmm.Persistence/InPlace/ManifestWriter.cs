using System.Security.Cryptography;
using System.Text;
using Hmm.Contracts;
using Hmm.Formats.Sources;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Storage;

namespace Hmm.Persistence.InPlace;

/// <summary>Stores a corpus as a list of files, of which nothing is read until a job does.</summary>
internal sealed class ManifestWriter(CorpusUpload upload, AllowList access)
{
    /// <summary>Lists the files at some addresses.</summary>
    public Task<CorpusInfo> List(
        IReadOnlyList<string>? addresses,
        CorpusOptions options,
        string? name,
        CancellationToken cancellation
    )
    {
        OptionException.ThrowIf(addresses is not [_, ..], "Give at least one address.");

        List<CorpusFileRow> rows =
        [
            .. from address in Standoff.WithoutAnnotatedTexts([.. addresses!.Select(address => address ?? "")])
            from listed in Addresses.List(address, access, options.Say)
            select Row($"{listed.File.Address}", listed.Name, listed.File.Size, listed.File.Version),
        ];
        return Store(options, name, (_, _) => Task.FromResult(rows), cancellation);
    }

    /// <summary>Keeps uploaded files as they are.</summary>
    public Task<CorpusInfo> Keep(
        IEnumerable<CorpusFile> files,
        CorpusOptions options,
        string? name,
        CancellationToken cancellation
    )
    {
        List<CorpusFileRow> rows = [];
        return Store(options, name, Write, cancellation);

        async Task<List<CorpusFileRow>> Write(HmmContext db, long corpus)
        {
            await CorpusUpload.Insert(db, corpus, Pieces(corpus), cancellation);
            return rows;
        }

        IEnumerable<object?[]> Pieces(long corpus)
        {
            var (piece, number) = (new byte[UploadedFile.PieceBytes], 0);
            foreach (var file in files)
            {
                using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
                var (stream, first, size) = (file.Open(), number, 0L);
                while (stream.ReadAtLeast(piece, piece.Length, throwOnEndOfStream: false) is > 0 and int read)
                {
                    hash.AppendData(piece, 0, read);
                    size += read;
                    yield return [corpus, number++, 0L, 0, "", 0L, "", Compression.Compress(piece.AsSpan(0, read))];
                }

                string version = Convert.ToHexStringLower(hash.GetHashAndReset());
                rows.Add(Row($"{UploadedFile.Scheme}{corpus}/{first}", file.Name, size, version));
            }
        }
    }

    private static CorpusFileRow Row(string address, string name, long size, string version) =>
        name.Contains('\0', StringComparison.Ordinal)
            ? throw new HmmException($"{Quoting.Printable(name)}: a file's name cannot hold a zero byte. Rename it.")
            : new() { Address = address, Name = name, Size = size, Version = version };

    private Task<CorpusInfo> Store(
        CorpusOptions options,
        string? name,
        Func<HmmContext, long, Task<List<CorpusFileRow>>> list,
        CancellationToken cancellation
    )
    {
        var corpus = new CorpusRow { TagColumn = options.Column, Reading = ReadingOptions.ToJson(options) };
        corpus.Format = options.Format ?? "files";
        return upload.Store(corpus, name, Write, cancellation);

        async Task<string> Write(HmmContext db, CorpusRow draft)
        {
            var files = await list(db, draft.Id);
            (draft.Files, draft.Bytes) = (files.Count, files.Sum(file => file.Size));
            var rows = files.Select((f, i) => new object?[] { draft.Id, i, f.Address, f.Name, f.Size, f.Version });
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await db.BulkInsert("corpus_files", "corpus_id, number, address, name, size, version", rows, cancellation);
            await transaction.CommitAsync(cancellation);
            var lines = files.Select(file => $"{file.ToStored()?.Address}\0{file.Name}\0{file.Size}\0{file.Version}");
            byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', lines.Prepend(draft.Reading))));
            return Convert.ToHexStringLower(hash.AsSpan(0, 16));
        }
    }
}
