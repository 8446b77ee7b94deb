namespace Hmm.Persistence.Migrations;

/// <summary>What the migration InPlace does to existing jobs, in SQL that both databases take.</summary>
internal static class InPlaceJobs
{
    private const string Restarting = "(SELECT id FROM jobs WHERE kind <> 'Tag' AND version IS NULL)";

    /// <summary>Tagging keeps the shards that are done. Training starts again, since its checkpoints differ.</summary>
    public const string Convert = $"""
        UPDATE jobs SET division = 'Shards', protocol = 2, split_bytes = 0,
            shards = CASE WHEN tokens > 0 THEN (tokens + shard_size - 1) / shard_size ELSE 1 END;
        DELETE FROM tasks WHERE job_id IN {Restarting};
        DELETE FROM results WHERE job_id IN {Restarting};
        DELETE FROM chunks WHERE job_id IN {Restarting};
        DELETE FROM checkpoints WHERE job_id IN {Restarting};
        DELETE FROM rounds WHERE job_id IN {Restarting};
        DELETE FROM shares WHERE job_id IN {Restarting};
        UPDATE jobs SET round = 1, pending = shards WHERE id IN {Restarting};
        UPDATE jobs SET pending = 0 WHERE state = 'Succeeded' OR (kind <> 'Tag' AND version IS NOT NULL);
        UPDATE jobs SET pending = shards WHERE kind = 'Tag' AND state IN ('Failed', 'Cancelled');
        UPDATE tasks SET is_tagging = (kind = 'Tag'), state = 'Waiting', sendings = 0, due_at = NULL, worker = NULL;
        WITH RECURSIVE shard (job_id, number, shards) AS (
            SELECT id, 0, shards FROM jobs WHERE id IN {Restarting} AND finished_at IS NULL
            UNION ALL
            SELECT job_id, number + 1, shards FROM shard WHERE number + 1 < shards
        )
        INSERT INTO tasks (job_id, round, stage, shard, kind, state, attempts, sendings)
        SELECT job_id, 1, 0, number, 'Map', 'Waiting', 0, 0 FROM shard;
        """;
}
