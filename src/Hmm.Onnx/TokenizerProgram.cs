using Tokenizers.HuggingFace.Errors;
using Tokenizer = Tokenizers.HuggingFace.Tokenizer.Tokenizer;

namespace Hmm.Onnx;

/// <summary>This assembly as a program, which runs one tokenizer for the process that started it.</summary>
/// <remarks>
/// It reads lists of texts until its input ends: first the path of a tokenizer.json, and then words. It answers each
/// list with the library's complaint, or else with an empty text and the pieces of each word.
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
                Answer([.. Enumerable.Range(0, requests.ReadInt32()).Select(_ => requests.ReadString())]);
                answers.Flush();
            }
        }
        catch (IOException)
        {
            // Whoever asked has no more use for it.
        }

        void Answer(string[] request)
        {
            try
            {
                uint[][] words = Array.ConvertAll(request, Split);
                tokenizer ??= Tokenizer.FromFile(request[0]);
                answers.Write("");
                foreach (uint[] pieces in words)
                {
                    answers.Write(pieces.Length);
                    Array.ForEach(pieces, answers.Write);
                }
            }
            catch (Exception error) when (error is TokenizerLoadFileException or TokenizerEncodingException)
            {
                answers.Write(error.Message is [_, ..] cause ? cause : "it gives no reason");
            }
        }

        uint[] Split(string word) =>
            tokenizer is null ? [] : [.. tokenizer.Encode(word, addSpecialTokens: false).First().Ids];
    }

    private static void Main() => Serve(Console.OpenStandardInput(), Console.OpenStandardOutput());
}
