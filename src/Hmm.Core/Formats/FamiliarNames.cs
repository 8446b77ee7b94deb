namespace Hmm.Formats;

/// <summary>Names that tell tags from words where a file is too short for its tags to show by coming again.</summary>
internal static class FamiliarNames
{
    // Of Universal Dependencies, Penn and Brown, without those that are English words too.
    private const string Tags =
        " adj adp adv aux cconj conj det intj noun num pron propn prt punct sconj sym verb prep"
        + " cc cd dt jj jjr jjs md nn nnp nnps nns pdt prp prp$ rb rbr rbs rp vb vbd vbg vbn vbp vbz wdt wp wrb"
        + " np nps pp pp$ ppo pps ppss bez bedz ber hv hvd hvz cs ql ";

    // Of CoNLL, OntoNotes and WNUT.
    private const string SpanTypes =
        " per loc org misc person location organization organisation corporation group product creative-work"
        + " gpe norp fac event date time money percent quantity ordinal cardinal work_of_art"
        + " np vp pp adjp advp sbar prt ";

    private const string Openers =
        " i a an the he she it we you they his her its our my their this that these those see cf sic and or but"
        + " in of on to at by for from with as is was not no ";

    public static bool IsTag(string name) => Holds(Tags, name) || SpanTag.IsUsual(name);

    public static bool IsSpanType(string name) => Holds(SpanTypes, name);

    /// <summary>Whether a word is one with which an aside in prose often starts.</summary>
    public static bool OpensAside(string word) => Holds(Openers, word);

    private static bool Holds(string names, string name) =>
        names.Contains($" {name} ", StringComparison.OrdinalIgnoreCase);
}
