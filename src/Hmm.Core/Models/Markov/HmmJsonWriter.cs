using System.Text.Encodings.Web;
using System.Text.Json;

namespace Hmm.Models.Markov;

/// <summary>Writes a first-order HMM as JSON.</summary>
internal static class HmmJsonWriter
{
    public static void Write(HiddenMarkovModel hmm, Stream output)
    {
        var options = new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using var json = new Utf8JsonWriter(output, options);
        var (states, boundary) = (hmm.Tags.Names, hmm.Tags.Count);
        json.WriteStartObject();
        WriteRow(json, "start", states.Zip(hmm.Chain.After(boundary)));
        WriteTable("transitions", state => states.Zip(hmm.Chain.After(state)));
        if (hmm.HasStop)
        {
            WriteRow(json, "stop", states.Select((name, state) => (name, hmm.Chain.After(state)[boundary])));
        }

        WriteTable("emissions", state =>
            hmm.Emissions.Of(state).Select(e => (ClassEntry.Show(hmm.Words[e.Word]), e.Probability))
        );
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');

        void WriteTable(string table, Func<int, IEnumerable<(string, double)>> row)
        {
            json.WriteStartObject(table);
            for (int state = 0; state < boundary; state++)
            {
                WriteRow(json, states[state], row(state));
                json.Flush();
            }

            json.WriteEndObject();
        }
    }

    private static void WriteRow(Utf8JsonWriter json, string name, IEnumerable<(string Key, double Probability)> row)
    {
        json.WriteStartObject(name);
        foreach (var (key, probability) in row.Where(entry => entry.Probability > 0))
        {
            json.WriteNumber(key, probability);
        }

        json.WriteEndObject();
    }
}
