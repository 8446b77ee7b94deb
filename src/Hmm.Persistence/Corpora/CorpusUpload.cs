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
    public async Task<CorpusInfo> Store(
        IEnumerable<TextBlock> blocks,
        string? column,
        string? name,
        CancellationToken cancellation
    )
    {
        await using var db = database.Open();
        var draft = new CorpusRow
        {
            TagColumn = column,
            CreatedAt = DateTime.UtcNow,
            TouchedAt = DateTime.UtcNow,
        };
        db.Corpora.Add(draft);
        await db.SaveChangesAsync(cancellation);
        try
        {
            string hash = await Write(db, draft, blocks, cancellation);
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

    /// <returns>The corpus's id: a hash of its text and of how that is read.</returns>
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
        foreach (var run in blocks.Select(ToRow).Chunk(Batch))
        {
            await using var transaction = await db.Database.BeginTransactionAsync(cancellation);
            await db.BulkInsert(
                "blocks",
                "corpus_id, number, first_token, tokens, source, first_line, layout, text",
                run,
                cancellation
            );
            await db
                .Corpora.Where(c => c.Id == draft.Id)
                .ExecuteUpdateAsync(set => set.SetProperty(c => c.TouchedAt, _ => DateTime.UtcNow), cancellation);
            await transaction.CommitAsync(cancellation);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset().AsSpan(0, 16));

        object?[] ToRow(TextBlock block)
        {
            // Parsing counts the tokens, and finds a broken row before any worker is troubled with it.
            block.Parse(new Selection(TagUse.Ignored), batch);
            string layout = JsonSerializer.Serialize(block.Layout, Wire.Options);
            hash.AppendData(Encoding.UTF8.GetBytes($"{layout}{block.Text.Length}\n"));
            hash.AppendData(block.Text.Span);
            draft.Format = number == 0 ? block.Layout.Format : draft.Format;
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
