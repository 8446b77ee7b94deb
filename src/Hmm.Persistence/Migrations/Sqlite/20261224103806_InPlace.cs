using System;
using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Hmm.Persistence.Migrations.Sqlite
{
    /// <inheritdoc />
    public partial class InPlace : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.RenameColumn(
                name: "sends",
                table: "tasks",
                newName: "sendings");

            migrationBuilder.RenameColumn(
                name: "stage_tasks",
                table: "jobs",
                newName: "split_bytes");

            migrationBuilder.RenameColumn(
                name: "stage",
                table: "jobs",
                newName: "shards");

            migrationBuilder.AddColumn<int>(
                name: "protocol",
                table: "workers",
                type: "INTEGER",
                nullable: false,
                defaultValue: 1);

            migrationBuilder.AddColumn<bool>(
                name: "is_tagging",
                table: "tasks",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "key",
                table: "results",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "bytes",
                table: "jobs",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "bytes_done",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0L);

            migrationBuilder.AddColumn<int>(
                name: "cutting",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "division",
                table: "jobs",
                type: "TEXT",
                nullable: false,
                defaultValue: "");

            migrationBuilder.AddColumn<double>(
                name: "done_at_start",
                table: "jobs",
                type: "REAL",
                nullable: false,
                defaultValue: 0.0);

            migrationBuilder.AddColumn<string>(
                name: "holder",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "is_untidy",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<string>(
                name: "warnings",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "lost_round",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "notes",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "output",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "overwrite",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: false);

            migrationBuilder.AddColumn<int>(
                name: "protocol",
                table: "jobs",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.AddColumn<string>(
                name: "reading",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "vectors_version_id",
                table: "jobs",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<DateTime>(
                name: "started_at",
                table: "jobs",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "bytes",
                table: "corpora",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<int>(
                name: "files",
                table: "corpora",
                type: "INTEGER",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "reading",
                table: "corpora",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "key",
                table: "chunks",
                type: "TEXT",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "saved_parameters",
                table: "checkpoints",
                type: "TEXT",
                nullable: false,
                defaultValue: "");

            migrationBuilder.AddColumn<int>(
                name: "saved_round",
                table: "checkpoints",
                type: "INTEGER",
                nullable: false,
                defaultValue: 0);

            migrationBuilder.CreateTable(
                name: "cluster",
                columns: table => new
                {
                    id = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_cluster", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "compatible_migrations",
                columns: table => new
                {
                    id = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_compatible_migrations", x => x.id);
                });

            migrationBuilder.CreateTable(
                name: "corpus_files",
                columns: table => new
                {
                    number = table.Column<int>(type: "INTEGER", nullable: false),
                    corpus_id = table.Column<long>(type: "INTEGER", nullable: false),
                    address = table.Column<string>(type: "TEXT", nullable: false),
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    size = table.Column<long>(type: "INTEGER", nullable: false),
                    version = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_corpus_files", x => new { x.corpus_id, x.number });
                    table.ForeignKey(
                        name: "fk_corpus_files_corpora_corpus_id",
                        column: x => x.corpus_id,
                        principalTable: "corpora",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "job_files",
                columns: table => new
                {
                    number = table.Column<int>(type: "INTEGER", nullable: false),
                    job_id = table.Column<long>(type: "INTEGER", nullable: false),
                    input = table.Column<int>(type: "INTEGER", nullable: false),
                    bytes = table.Column<long>(type: "INTEGER", nullable: false),
                    output = table.Column<string>(type: "TEXT", nullable: true),
                    is_cut = table.Column<bool>(type: "INTEGER", nullable: false),
                    is_written = table.Column<bool>(type: "INTEGER", nullable: false),
                    address = table.Column<string>(type: "TEXT", nullable: false),
                    name = table.Column<string>(type: "TEXT", nullable: false),
                    size = table.Column<long>(type: "INTEGER", nullable: false),
                    version = table.Column<string>(type: "TEXT", nullable: false)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_job_files", x => new { x.job_id, x.number });
                    table.ForeignKey(
                        name: "fk_job_files_jobs_job_id",
                        column: x => x.job_id,
                        principalTable: "jobs",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateTable(
                name: "splits",
                columns: table => new
                {
                    job_id = table.Column<long>(type: "INTEGER", nullable: false),
                    number = table.Column<int>(type: "INTEGER", nullable: false),
                    file = table.Column<int>(type: "INTEGER", nullable: false),
                    part = table.Column<int>(type: "INTEGER", nullable: false),
                    rank = table.Column<int>(type: "INTEGER", nullable: false),
                    kind = table.Column<string>(type: "TEXT", nullable: false),
                    start = table.Column<long>(type: "INTEGER", nullable: false),
                    end = table.Column<long>(type: "INTEGER", nullable: false),
                    bytes = table.Column<long>(type: "INTEGER", nullable: false),
                    is_done = table.Column<bool>(type: "INTEGER", nullable: false),
                    tokens = table.Column<long>(type: "INTEGER", nullable: false),
                    first_token = table.Column<long>(type: "INTEGER", nullable: false),
                    report = table.Column<string>(type: "TEXT", nullable: true)
                },
                constraints: table =>
                {
                    table.PrimaryKey("pk_splits", x => new { x.job_id, x.number });
                    table.ForeignKey(
                        name: "fk_splits_jobs_job_id",
                        column: x => x.job_id,
                        principalTable: "jobs",
                        principalColumn: "id",
                        onDelete: ReferentialAction.Cascade);
                });

            migrationBuilder.CreateIndex(
                name: "ix_splits_job_id_file_part",
                table: "splits",
                columns: new[] { "job_id", "file", "part" },
                unique: true);

            migrationBuilder.Sql("INSERT INTO cluster (id) VALUES (substr(lower(hex(randomblob(16))), 1, 12));");
            migrationBuilder.Sql(InPlaceJobs.Convert);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropTable(
                name: "cluster");

            migrationBuilder.DropTable(
                name: "compatible_migrations");

            migrationBuilder.DropTable(
                name: "corpus_files");

            migrationBuilder.DropTable(
                name: "job_files");

            migrationBuilder.DropTable(
                name: "splits");

            migrationBuilder.DropColumn(
                name: "protocol",
                table: "workers");

            migrationBuilder.DropColumn(
                name: "is_tagging",
                table: "tasks");

            migrationBuilder.DropColumn(
                name: "key",
                table: "results");

            migrationBuilder.DropColumn(
                name: "bytes",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "bytes_done",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "cutting",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "division",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "done_at_start",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "holder",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "is_untidy",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "warnings",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "lost_round",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "notes",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "output",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "overwrite",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "protocol",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "reading",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "vectors_version_id",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "started_at",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "bytes",
                table: "corpora");

            migrationBuilder.DropColumn(
                name: "files",
                table: "corpora");

            migrationBuilder.DropColumn(
                name: "reading",
                table: "corpora");

            migrationBuilder.DropColumn(
                name: "key",
                table: "chunks");

            migrationBuilder.DropColumn(
                name: "saved_parameters",
                table: "checkpoints");

            migrationBuilder.DropColumn(
                name: "saved_round",
                table: "checkpoints");

            migrationBuilder.RenameColumn(
                name: "sendings",
                table: "tasks",
                newName: "sends");

            migrationBuilder.RenameColumn(
                name: "split_bytes",
                table: "jobs",
                newName: "stage_tasks");

            migrationBuilder.RenameColumn(
                name: "shards",
                table: "jobs",
                newName: "stage");
        }
    }
}
