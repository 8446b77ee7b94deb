using System.Diagnostics.CodeAnalysis;
using Hmm.Contracts;
using Hmm.Persistence.Schema;
using Microsoft.EntityFrameworkCore;

namespace Hmm.Persistence;

/// <summary>The queries that search the lists of jobs, models and corpora.</summary>
[SuppressMessage("Globalization", "CA1304", Justification = "ToLower becomes SQL's lower.")]
[SuppressMessage("Globalization", "CA1311", Justification = "The same.")]
internal static class Lists
{
    /// <summary>Jobs are found by their model's name, their state or their kind.</summary>
    public static IQueryable<JobRow> JobsLike(this HmmContext db, ListPage page)
    {
        string pattern = page.Pattern;
        var (state, kind) = (Named<JobState>(page.Search), Named<JobKind>(page.Search));
        return db.Jobs.Where(job =>
            EF.Functions.Like(job.Model.ToLower(), pattern, ListPage.Escape) || job.State == state || job.Kind == kind
        );
    }

    /// <summary>The names of the models that have a version.</summary>
    public static IQueryable<string> ModelsLike(this HmmContext db, ListPage page)
    {
        string pattern = page.Pattern;
        return db
            .Models.Select(model => model.Name)
            .Where(name => EF.Functions.Like(name.ToLower(), pattern, ListPage.Escape))
            .Where(name => db.ModelVersions.Any(version => version.Model == name));
    }

    /// <summary>Corpora are found by their id, their names, or those of their first files.</summary>
    public static IQueryable<CorpusRow> CorporaLike(this HmmContext db, ListPage page)
    {
        string pattern = page.Pattern;
        var whole = db.Corpora.Where(corpus => corpus.Hash != null);
        var files = db.FirstFiles().Where(file => EF.Functions.Like(file.Name.ToLower(), pattern, ListPage.Escape));
        return page.Search is null
            ? whole
            : whole.Where(corpus =>
                corpus.Hash == page.Search
                || corpus.Names.Any(own => EF.Functions.Like(own.Name.ToLower(), pattern, ListPage.Escape))
                || files.Any(file => file.CorpusId == corpus.Id)
            );
    }

    /// <summary>The files that each corpus starts with. An uploaded one comes once for each of its blocks.</summary>
    public static IQueryable<NamedFile> FirstFiles(this HmmContext db) =>
        db
            .Blocks.Where(block => block.Number < NamedFile.Reach)
            .Select(block => new NamedFile
            {
                CorpusId = block.CorpusId,
                Number = block.Number,
                Name = block.Source,
            })
            .Concat(
                db.CorpusFiles.Where(file => file.Number < NamedFile.Reach)
                    .Select(file => new NamedFile
                    {
                        CorpusId = file.CorpusId,
                        Number = file.Number,
                        Name = file.Name,
                    })
            );

    private static T? Named<T>(string? name)
        where T : struct, Enum =>
        Enum.GetValues<T>().Cast<T?>().FirstOrDefault(one => $"{one}".Equals(name, StringComparison.OrdinalIgnoreCase));

    internal sealed class NamedFile
    {
        /// <summary>How many of a corpus's blocks or files are looked at, so that a list stays quick.</summary>
        public const int Reach = 32;

        public long CorpusId { get; init; }
        public int Number { get; init; }
        public required string Name { get; init; }
    }
}
