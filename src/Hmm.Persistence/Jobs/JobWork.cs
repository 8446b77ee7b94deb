using System.Text.Json;
using Hmm.Contracts;
using Hmm.Data;
using Hmm.Models;
using Hmm.Persistence.Corpora;
using Hmm.Persistence.InPlace;
using Hmm.Persistence.Models;
using Hmm.Persistence.Schema;
using Hmm.Primitives;
using Hmm.Tagging;
using Hmm.Training;

namespace Hmm.Persistence.Jobs;

/// <summary>
/// Makes the library's trainer or tagger that a job's row describes. Making it also checks the options.
/// </summary>
internal sealed class JobWork(CorpusStore corpora, Manifests manifests, LoadedModels models)
{
    public static ShardPlan Plan(JobRow job) => new(job.Tokens, job.ShardSize);

    /// <param name="job">The job.</param>
    /// <param name="scratch">Takes its temporary files, if it is to be run.</param>
    public async Task<Trainer> Trainer(JobRow job, TemporaryFiles? scratch = null)
    {
        TrainingOptions options = job.Kind switch
        {
            JobKind.Em => Options<EmOptions>(job),
            JobKind.Vectors => Options<VectorOptions>(job),
            _ => Options<TrainOptions>(job),
        };
        string? column = job.GoldCorpusId is null ? job.TagColumn : job.GoldColumn;
        return options.CreateTrainer(
            new TrainingInputs(await Model(job.InputVersionId), job.DevCorpusId is null ? null : Dev)
            {
                States = await Model(job.StatesVersionId),
                Vectors = (await Model(job.VectorsVersionId))?.RequireVectors(),
                Encoder = (await Model(job.EncoderVersionId))?.RequireEncoder(),
                Gold = job.GoldCorpusId is { } gold ? selection => Read(gold, selection, column) : null,
                Teacher = await Model(job.TeacherVersionId),
                TextIsLabelled = job.TextIsLabelled == true,
                Column = column,
                Warn = job.Warn,
                OpenScratch = scratch is null ? TemporaryFile.Open : scratch.Open,
            }
        );

        IEnumerable<SentenceBatch> Dev(Selection selection) =>
            Sentences(job.DevCorpusId!.Value, selection with { Column = column });
    }

    /// <summary>Reads a whole corpus in this process. The tag column that it was stored with comes first.</summary>
    public IEnumerable<SentenceBatch> Sentences(long corpusId, Selection selection) =>
        Read(corpusId, selection, corpora.TagColumn(corpusId) ?? selection.Column);

    public async Task<BlockTagger> Tagger(JobRow job) =>
        new(await models.Get(job.InputVersionId!.Value), Options<TagOptions>(job), job.TagColumn, job.OutputFormat);

    private static T Options<T>(JobRow job) => JsonSerializer.Deserialize<T>(job.Options, Wire.Options)!;

    /// <summary>Reads the whole of a corpus that is not cut into shards.</summary>
    private IEnumerable<SentenceBatch> Read(long corpusId, Selection selection, string? column)
    {
        selection = selection with { Column = column };
        return manifests.InputOf(corpusId, column)?.Batches(selection)
            ?? corpora.Blocks(corpusId, TokenRange.All).Select(stored => stored.Block.Parse(selection));
    }

    private async Task<Model?> Model(long? versionId) => versionId is { } id ? await models.Get(id) : null;
}
