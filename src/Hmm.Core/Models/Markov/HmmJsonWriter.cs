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
        var (states, boundary) = (hmm.States.Names, hmm.States.Count);
        json.WriteStartObject();
        WriteInput(json, hmm);
        WriteRow(json, "start", states.Zip(hmm.Chain.After(boundary)));
        WriteTable("transitions", state => WriteMembers(json, states.Zip(hmm.Chain.After(state))));
        if (hmm.HasStop)
        {
            WriteRow(json, "stop", states.Select((name, state) => (name, hmm.Chain.After(state)[boundary])));
        }

        WriteTable("emissions", state => hmm.Emissions.Write(json, state));
        json.WriteEndObject();
        json.Flush();
        output.WriteByte((byte)'\n');

        void WriteTable(string table, Action<int> writeMembers)
        {
            json.WriteStartObject(table);
            for (int state = 0; state < boundary; state++)
            {
                json.WriteStartObject(states[state]);
                writeMembers(state);
                json.WriteEndObject();
                json.Flush();
            }

            json.WriteEndObject();
        }
    }

    private static void WriteInput(Utf8JsonWriter json, HiddenMarkovModel hmm)
    {
        if (hmm.Schema.Readings is { } readings)
        {
            json.WriteStartArray("observe");
            foreach (string column in readings.Columns)
            {
                json.WriteStringValue(column);
            }

            json.WriteEndArray();
        }

        if (hmm.Schema.Missing is { } missing)
        {
            json.WriteString("missing", missing);
        }

        if (hmm.StatesPerTag > 1)
        {
            json.WriteNumber("statesPerTag", hmm.StatesPerTag);
        }
    }

    private static void WriteRow(Utf8JsonWriter json, string name, IEnumerable<(string, double)> row)
    {
        json.WriteStartObject(name);
        WriteMembers(json, row);
        json.WriteEndObject();
    }

    private static void WriteMembers(Utf8JsonWriter json, IEnumerable<(string Key, double Probability)> row)
    {
        foreach (var (key, probability) in row.Where(entry => entry.Probability > 0))
        {
            json.WriteNumber(key, probability);
        }
    }
}
