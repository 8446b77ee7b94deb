using Microsoft.EntityFrameworkCore.Migrations;

#nullable disable

namespace Hmm.Persistence.Migrations.Postgres
{
    /// <inheritdoc />
    public partial class Teachers : Migration
    {
        /// <inheritdoc />
        protected override void Up(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.AddColumn<long>(
                name: "encoder_version_id",
                table: "jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "gold_column",
                table: "jobs",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "gold_corpus_id",
                table: "jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<long>(
                name: "teacher_version_id",
                table: "jobs",
                type: "bigint",
                nullable: true);

            migrationBuilder.AddColumn<bool>(
                name: "text_is_labelled",
                table: "jobs",
                type: "boolean",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "model_labelled",
                table: "model_versions",
                type: "text",
                nullable: true);

            migrationBuilder.AddColumn<string>(
                name: "teacher",
                table: "model_versions",
                type: "text",
                nullable: true);
        }

        /// <inheritdoc />
        protected override void Down(MigrationBuilder migrationBuilder)
        {
            migrationBuilder.DropColumn(
                name: "encoder_version_id",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "gold_column",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "gold_corpus_id",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "teacher_version_id",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "text_is_labelled",
                table: "jobs");

            migrationBuilder.DropColumn(
                name: "model_labelled",
                table: "model_versions");

            migrationBuilder.DropColumn(
                name: "teacher",
                table: "model_versions");
        }
    }
}
