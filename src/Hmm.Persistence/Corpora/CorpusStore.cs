using System.Text.Json;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Formats;
using Hmm.Persistence.Jobs;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence.Corpora;

/// <summary>A block of a stored corpus, with the tokens that it holds.</summary>
internal sealed record StoredBlock(TextBlock Block, long FirstToken, int Tokens);

/// <summary>Finds, reads and deletes stored corpora. <see cref="CorpusUpload"/> adds them.</summary>
internal sealed class CorpusStore(Database database)
{
    /// <summary>How many blocks one query reads.</summary>
    private const int Page = 64;

    private const int ListedFiles = 3;

    public static CorpusInfo Describe(CorpusRow corpus) =>
        new(
            corpus.Hash!,
            [.. corpus.Names.Select(name => name.Name).Order(StringComparer.Ordinal)],
            corpus.Format,
            corpus.Sentences,
            corpus.Tokens,
            corpus.CreatedAt
        )
        {
            Bytes = corpus.Bytes,
            Files = corpus.Files,
        };

    public async Task<List<CorpusInfo>> List(ListPage page, bool newestFirst, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var chosen = page.Of(db.CorporaLike(page).OrderBy(corpus => newestFirst ? -corpus.Id : corpus.Id));
        var corpora = await chosen.AsNoTracking().Include(corpus => corpus.Names).ToListAsync(cancellation);
        var ids = corpora.ConvertAll(corpus => corpus.Id);
        var files = await db.FirstFiles().Where(file => ids.Contains(file.CorpusId)).ToListAsync(cancellation);
        var names = files.OrderBy(file => file.Number).ToLookup(file => file.CorpusId, file => file.Name);
        return corpora.ConvertAll(corpus =>
            Describe(corpus) with
            {
                FirstFiles = [.. names[corpus.Id].Distinct().Take(ListedFiles)],
            }
        );
    }

    /// <param name="reference">A name or an id.</param>
    /// <param name="cancellation">Stops the work.</param>
    public async Task<CorpusRow> Find(string? reference, CancellationToken cancellation)
    {
        await using var db = database.Open();
        var corpora = db.Corpora.AsNoTracking().Include(corpus => corpus.Names);
        return (
            Names.IsValid(reference)
                ? await corpora
                    .Where(c => c.Hash == reference || c.Names.Any(name => name.Name == reference))
                    .OrderBy(c => c.Id)
                    .FirstOrDefaultAsync(cancellation)
                : null
        )
            ?? throw new NotFoundException(
                $"There is no corpus {Quoting.Quote(reference ?? "")}. `hmm corpora list` shows those there are."
            );
    }

    /// <summary>Takes a name away, and deletes the corpus with its last name, or if it is given by its id.</summary>
    public async Task Delete(string reference, CancellationToken cancellation)
    {
        var corpus = await Find(reference, cancellation);
        await using var db = database.Open();
        if (corpus.Hash != reference && corpus.Names.Count > 1)
        {
            await db.CorpusNames.Where(name => name.Name == reference).ExecuteDeleteAsync(cancellation);
            return;
        }

        var users = db.Jobs.Unfinished().CorpusIds().Where(id => id == corpus.Id);
        if (await db.Corpora.Where(c => c.Id == corpus.Id && !users.Any()).ExecuteDeleteAsync(cancellation) == 0)
        {
            throw new ConflictException($"A job is reading {Quoting.Quote(reference)}. Wait for it, or cancel it.");
        }
    }

    /// <summary>The tag column that a corpus was stored with, if any.</summary>
    public string? TagColumn(long corpusId)
    {
        using var db = database.Open();
        return db.Corpora.Where(corpus => corpus.Id == corpusId).Select(corpus => corpus.TagColumn).SingleOrDefault();
    }

    /// <summary>The blocks that overlap a range of tokens, in order, a page at a time.</summary>
    /// <remarks>A block with no tokens counts as holding the token that follows it.</remarks>
    public IEnumerable<StoredBlock> Blocks(long corpusId, TokenRange range)
    {
        using var db = database.Open();
        var blocks = db.Blocks.AsNoTracking().Where(block => block.CorpusId == corpusId);
        int next = blocks
            .Where(block => block.FirstToken < range.From)
            .OrderByDescending(block => block.FirstToken)
            .Select(block => block.Number)
            .FirstOrDefault();
        Dictionary<string, Layout> layouts = [];
        for (List<BlockRow> page; ; next = page[^1].Number + 1)
        {
            page =
            [
                .. blocks
                    .Where(block => block.Number >= next && block.Number < next + Page && block.FirstToken < range.To)
                    .OrderBy(block => block.Number),
            ];
            foreach (var row in page.Where(row => row.FirstToken + Math.Max(1, row.Tokens) > range.From))
            {
                var layout = layouts[row.Layout] = layouts.GetValueOrDefault(row.Layout)
                    ?? JsonSerializer.Deserialize<Layout>(row.Layout, Wire.Options)!;
                yield return new StoredBlock(
                    new TextBlock(row.Source, row.FirstLine, layout, Compression.Expand(row.Text)),
                    row.FirstToken,
                    row.Tokens
                );
            }

            if (page.Count < Page)
            {
                break;
            }
        }

        if (!db.Corpora.Any(corpus => corpus.Id == corpusId))
        {
            throw new NotFoundException("The job's corpus has been deleted. Upload it and start the job again.");
        }
    }
}
