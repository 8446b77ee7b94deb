using System.Data.Common;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Corpora;

/// <summary>
/// Stores a corpus as its blocks arrive. Nobody can find it until it is whole, and it is stored only once.
/// </summary>
internal sealed class CorpusUpload(Database database)
{
    /// <summary>How many blocks are held before they are written.</summary>
    private const int Batch = 64;

    /// <param name="blocks">The corpus, which is read once.</param>
    /// <param name="column">The tag's column, for jobs that name none.</param>
    /// <param name="name">What to call it, if anything. A corpus that had the name loses it.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Task<CorpusInfo> Store(
        IEnumerable<TextBlock> blocks,
        string? column,
        string? name,
        CancellationToken cancellation
    ) => Store(new() { TagColumn = column }, name, (db, draft) => Write(db, draft, blocks, cancellation), cancellation);

    /// <param name="draft">The corpus's row.</param>
    /// <param name="name">What to call it, if anything.</param>
    /// <param name="write">Writes its content, and returns its id: a hash of that, and of how it is read.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task<CorpusInfo> Store(
        CorpusRow draft,
        string? name,
        Func<HmmContext, CorpusRow, Task<string>> write,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        (draft.CreatedAt, draft.TouchedAt, draft.Bytes) = (DateTime.UtcNow, DateTime.UtcNow, 0);
        db.Corpora.Add(draft);
        await db.SaveChangesAsync(cancellation);
        try
        {
            string hash = await write(db, draft);
            long id = await Complete(db, draft, hash, cancellation);
            if (name is not null)
            {
                await db.Database.ExecuteSqlAsync(
                    $"INSERT INTO corpus_names (name, corpus_id) VALUES ({name}, {id}) ON CONFLICT (name) DO UPDATE SET corpus_id = {id}",
                    cancellation
                );
            }

            return CorpusStore.Describe(
                await db.Corpora.AsNoTracking().Include(c => c.Names).SingleAsync(c => c.Id == id, cancellation)
            );
        }
        finally
        {
            await db.Corpora.Where(c => c.Id == draft.Id && c.Hash == null).ExecuteDeleteAsync(CancellationToken.None);
        }
    }

    /// <summary>Writes rows of the table of blocks as they come, and keeps the draft from being swept away.</summary>
    public static async Task Insert(
        HmmContext db,
        long corpusId,
        IEnumerable<object?[]> rows,
        CancellationToken cancellation
    )
    {
        foreach (var run in rows.Chunk(Batch))
        {
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            const string Columns = "corpus_id, number, first_token, tokens, source, first_line, layout, text";
            await db.BulkInsert("blocks", Columns, run, cancellation);
            await db
                .Corpora.Where(c => c.Id == corpusId)
                .ExecuteUpdateAsync(set => set.SetProperty(c => c.TouchedAt, _ => DateTime.UtcNow), cancellation);
            await transaction.CommitAsync(cancellation);
        }
    }

    private static async Task<string> Write(
        HmmContext db,
        CorpusRow draft,
        IEnumerable<TextBlock> blocks,
        CancellationToken cancellation
    )
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(draft.TagColumn + "\n"));
        var batch = new SentenceBatch();
        int number = 0;
        await Insert(db, draft.Id, blocks.Select(ToRow), cancellation);
        return Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 16));

        object?[] ToRow(TextBlock block)
        {
            // Parsing counts the tokens, and finds a broken row before any worker is troubled with it.
            block.Parse(new Selection(TagUse.Ignored), batch);
            string layout = JsonSerializer.Serialize(block.Layout, Wire.Options);
            hash.AppendData(Encoding.UTF8.GetBytes($"{layout}{block.Text.Length}\n"));
            hash.AppendData(block.Text.Span);
            draft.Format = number == 0 ? block.Layout.Format : draft.Format;
            draft.Bytes += block.Text.Length;
            draft.Sentences += batch.Count;
            draft.Tokens += batch.TokenCount;
            return
            [
                draft.Id,
                number++,
                draft.Tokens - batch.TokenCount,
                batch.TokenCount,
                Quoting.Printable(block.Source),
                block.FirstLine,
                layout,
                Compression.Compress(block.Text.Span),
            ];
        }
    }

    /// <returns>The row of the corpus: the draft, or one with the same content that was there first.</returns>
    private static async Task<long> Complete(
        HmmContext db,
        CorpusRow draft,
        string hash,
        CancellationToken cancellation
    )
    {
        var same = db.Corpora.Where(c => c.Hash == hash);
        if (
            await same.ExecuteUpdateAsync(set => set.SetProperty(c => c.TouchedAt, _ => DateTime.UtcNow), cancellation)
            == 0
        )
        {
            try
            {
                draft.Hash = hash;
                await db.SaveChangesAsync(cancellation);
            }
            catch (DbUpdateException error) when (error.InnerException is DbException && same.Any())
            {
                // The same corpus was being uploaded twice at once, and the other finished first.
            }
        }

        return await same.Select(c => c.Id).SingleAsync(cancellation);
    }
}
