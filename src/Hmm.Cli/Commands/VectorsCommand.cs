namespace Hmm.Cli.Commands;

internal sealed class VectorsCommand()
    : TrainingCommand<VectorOptions>(
        "vectors",
        "Learn word vectors and their classes from raw text.",
        "hmm vectors -m words.hmm text/",
        "TEXT",
        needsTags: false,
        VectorOptions.Used
    );
