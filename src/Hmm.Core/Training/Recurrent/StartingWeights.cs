using Hmm.Models.Recurrent;

namespace Hmm.Training.Recurrent;

/// <summary>Where an LSTM's training starts: at an earlier model, or at random.</summary>
internal static class StartingWeights
{
    /// <summary>The model to go on from, if there is one, once it is known to fit the options.</summary>
    public static LstmModel? Earlier(ILstmOptions options, TrainingInputs inputs)
    {
        if (inputs.From is not LstmModel earlier)
        {
            return inputs.From is null
                ? null
                : throw new HmmException(
                    "An LSTM can start only `from` another. To learn from it, give it as `teacher`."
                );
        }

        string? changed =
            Differs(inputs.Vectors, earlier.Vectors) ? "vectors"
            : Differs(inputs.Encoder, earlier.Encoder) ? "encoder"
            : options.Hidden is { } hidden && FloatMatrix.Pad(hidden) != earlier.Design.Hidden ? "hidden"
            : null;
        OptionException.ThrowIf(changed is not null, $"`{changed}` cannot change the `from` model. Leave one out.");
        return earlier;
    }

    /// <summary>Weights that keep a signal's size from layer to layer. Embeddings start at 0.</summary>
    public static LstmWeights Draw(LstmDesign design)
    {
        var (weights, random) = (LstmWeights.For(design), new Random(0));
        foreach (var table in (FloatMatrix[])[weights.Input, weights.Recurrent, weights.Output])
        {
            float limit = MathF.Sqrt(3f / table.Rows);
            for (int row = 0; row < table.Rows; row++)
            {
                foreach (ref float weight in table[row])
                {
                    weight = limit * ((2 * random.NextSingle()) - 1);
                }
            }
        }

        // Forget gates start open, so that an error reaches distant words.
        for (int direction = 0; direction < 2; direction++)
        {
            int forget = design.GatesOf(direction).Start + design.Hidden;
            weights.Input[design.OwnInputs.End - 1].Slice(forget, design.Hidden).Fill(1);
        }

        return weights;
    }

    private static bool Differs(IPackable? given, IPackable? kept) =>
        given is not null && (kept is null || !Packer.ToBytes(given).AsSpan().SequenceEqual(Packer.ToBytes(kept)));
}
