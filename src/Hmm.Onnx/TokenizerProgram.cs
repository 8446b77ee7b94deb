using Tokenizers.HuggingFace.Errors;
using Tokenizer = Tokenizers.HuggingFace.Tokenizer.Tokenizer;

namespace Hmm.Onnx;

/// <summary>This assembly as a program, which runs one tokenizer for the process that started it.</summary>
/// <remarks>
/// It reads the path of a tokenizer.json and then words, and ends with its input. It answers each with the library's
/// complaint, or else with an empty text and the pieces.
/// </remarks>
internal static class TokenizerProgram
{
    public static void Serve(Stream input, Stream output)
    {
        using var requests = new BinaryReader(new BufferedStream(input));
        using var answers = new BinaryWriter(new BufferedStream(output));
        Tokenizer? tokenizer = null;
        try
        {
            while (true)
            {
                Answer(requests.ReadString());
                answers.Flush();
            }
        }
        catch (IOException)
        {
            // Whoever asked has no more use for it.
        }

        void Answer(string request)
        {
            try
            {
                uint[] pieces = tokenizer is null ? [] : [.. tokenizer.Encode(request, false).First().Ids];
                tokenizer ??= Tokenizer.FromFile(request);
                answers.Write("");
                answers.Write(pieces.Length);
                Array.ForEach(pieces, answers.Write);
            }
            catch (Exception error) when (error is TokenizerLoadFileException or TokenizerEncodingException)
            {
                answers.Write(error.Message is [_, ..] cause ? cause : "it gives no reason");
            }
        }
    }

    private static void Main() => Serve(Console.OpenStandardInput(), Console.OpenStandardOutput());
}
