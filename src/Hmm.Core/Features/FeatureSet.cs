using System.Globalization;

namespace Hmm.Features;

/// <summary>One attribute, read some tokens away.</summary>
/// <param name="Attribute">Its place in <see cref="FeatureSet.Attributes"/>.</param>
/// <param name="Offset">How many tokens to the right.</param>
internal readonly record struct Atom(int Attribute, int Offset);

/// <summary>Makes a feature at each token from the values of up to three atoms together.</summary>
internal sealed record Template(int Number, string Text, Atom[] Atoms);

/// <summary>What a MEMM or CRF reads of a sentence: its templates, and whatever those draw on.</summary>
internal sealed class FeatureSet : IPackable
{
    /// <summary>How far from a token a template may look.</summary>
    private const int Reach = 5;

    /// <summary>The template number of the features that a user's function makes.</summary>
    public const int Custom = -1;

    private const int MaxAtoms = 3;
    private const int MaxTemplates = 1000;

    /// <summary>Stands first if it reads vectors, where a length would, which is never negative.</summary>
    private const int HasVectors = -1;

    /// <summary>Stands likewise, before that, if it has more to say than model format 1 had room for.</summary>
    private const int HasMore = -2;

    private readonly List<TokenAttribute> attributes = [];
    private readonly List<Template> templates = [];

    public FeatureSet(
        IEnumerable<string> texts,
        InputSchema schema,
        WordList[] lists,
        IStateModel? states,
        bool hasFunction,
        VectorFeatures? vectors = null
    )
    {
        (Schema, Lists, States, HasFunction, Vectors) = (schema, lists, states, hasFunction, vectors);
        foreach (string text in texts)
        {
            var template = Parse(text ?? "");
            if (!templates.Exists(other => other.Text == template.Text))
            {
                templates.Add(template);
            }

            OptionException.ThrowIf(templates.Count > MaxTemplates, $"A model has at most {MaxTemplates} templates.");
        }

        OwnTemplates = Compile(templates.FindAll(template => ReadsOneWord(template, 0)));
        ContextTemplates = Compile(templates.FindAll(template => !ReadsOneWord(template, 0)));
    }

    public InputSchema Schema { get; }

    /// <summary>How far from a token its templates look, and at least 1.</summary>
    public int Margin { get; private set; } = 1;

    public WordList[] Lists { get; }

    /// <summary>The model whose states the attribute <c>state</c> reads.</summary>
    public IStateModel? States { get; }

    /// <summary>Whether a function in the user's program makes features too.</summary>
    public bool HasFunction { get; }

    /// <summary>Whether it reads nothing but the words, by no templates but the built-in ones.</summary>
    public bool IsBuiltIn { get; init; }

    /// <summary>Whether a sentence that is all in one case is read as if it had none.</summary>
    public bool FoldsCase { get; init; }

    /// <summary>How many states the model scores for each of the stacked tagger's tags.</summary>
    public int StatesPerTag { get; init; } = 1;

    public bool IsExtended => FoldsCase || StatesPerTag > 1;

    public VectorFeatures? Vectors { get; }

    /// <summary>What it makes of readings, once their scales are known.</summary>
    public RealFeatures? Reals { get; init; }

    public IReadOnlyList<TokenAttribute> Attributes => attributes;

    public IReadOnlyList<Template> Templates => templates;

    /// <summary>
    /// The templates that read only a token's own word, and so are worked out once for each spelling.
    /// </summary>
    public CompiledTemplate[] OwnTemplates { get; }

    public CompiledTemplate[] ContextTemplates { get; }

    /// <summary>The length of a word's or token's row of values: each attribute's, a zero, and last its type.</summary>
    public int Stride => (attributes.Count + 2 + 7) / 8 * 8;

    public static FeatureSet Unpack(Unpacker unpacker, Func<Unpacker, IStateModel> readStates)
    {
        var (foldsCase, each) = unpacker.Skip(HasMore)
            ? (unpacker.Value<int>() != 0, unpacker.Value<int>())
            : (false, 1);
        VectorFeatures? vectors = unpacker.Skip(HasVectors) ? new(unpacker.Value<int>(), unpacker.Value<int>()) : null;
        string[] texts = unpacker.Text().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        var schema = InputSchema.Unpack(unpacker);
        List<WordList> lists = [];
        while (unpacker.Flag())
        {
            lists.Add(WordList.Unpack(unpacker));
        }

        try
        {
            return new FeatureSet(texts, schema, [.. lists], unpacker.Optional(readStates), unpacker.Flag(), vectors)
            {
                FoldsCase = foldsCase,
                StatesPerTag = each,
                IsBuiltIn = unpacker.Flag(),
                Reals = schema.Readings is { } read ? RealFeatures.Unpack(unpacker, read.Columns) : null,
            };
        }
        catch (OptionException error)
        {
            throw new InvalidDataException("its templates cannot be right", error);
        }
    }

    public void Pack(Packer packer)
    {
        packer.Values<int>(IsExtended ? [HasMore, FoldsCase ? 1 : 0, StatesPerTag] : []);
        packer.Values<int>(Vectors is null ? [] : [HasVectors, Vectors.Dimensions, Vectors.Grains]);
        packer.Text(string.Join('\n', templates.Select(template => template.Text)));
        Schema.Pack(packer);
        Array.ForEach(Lists, packer.Optional);
        packer.Flag(false);
        packer.Optional(States);
        packer.Flag(HasFunction);
        packer.Flag(IsBuiltIn);
        Reals?.Pack(packer);
    }

    /// <summary>Whether all that a template reads follows from the spelling of the word at one offset.</summary>
    public bool ReadsOneWord(Template template, int offset) =>
        Array.TrueForAll(template.Atoms, atom => atom.Offset == offset && attributes[atom.Attribute].IsOfWord);

    /// <summary>Readies templates to be read from the row that is some tokens to the right of their own.</summary>
    public CompiledTemplate[] Compile(IReadOnlyList<Template> some, int offset = 0)
    {
        var compiled = new CompiledTemplate[some.Count];
        for (int i = 0; i < compiled.Length; i++)
        {
            var (number, _, atoms) = some[i];
            compiled[i] = new CompiledTemplate(number, Place(atoms, 0), Place(atoms, 1), Place(atoms, 2));
        }

        return compiled;

        int Place(Atom[] atoms, int i) =>
            i < atoms.Length ? ((atoms[i].Offset - offset) * Stride) + atoms[i].Attribute : attributes.Count;
    }

    /// <summary>A feature for people to read, as <c>lower[-1]=the lower[0]=dog</c>.</summary>
    public string Name(FeatureKey key, Vocabulary values) =>
        key.Template == Custom
            ? values.Text(key.A)
            : string.Join(
                ' ',
                templates[key.Template]
                    .Text.Split(' ')
                    .Zip([key.A, key.B, key.C], (atom, value) => $"{atom}={ClassEntry.Show(values[value])}")
            );

    private Template Parse(string text)
    {
        string[] parts = text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        var atoms = parts.Length is > 0 and <= MaxAtoms
            ? new Atom[parts.Length]
            : throw Fault($"it must have from 1 to {MaxAtoms} parts");
        for (int i = 0; i < parts.Length; i++)
        {
            if (
                parts[i].Split('[') is not [var name, [.. var digits, ']']]
                || !int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int offset)
                || offset is < -Reach or > Reach
            )
            {
                throw Fault($"each part is a name with an offset from -{Reach} to {Reach}");
            }

            string[] lists = Array.ConvertAll(Lists, list => list.Name);
            var named = TokenAttribute.Named(name, [.. Schema.Features], lists, Vectors?.Grains ?? 0);
            if (named is not { } attribute || (attribute.Kind == AttributeKind.State && States is null))
            {
                throw Fault(
                    $"{Quoting.Quote(name)} is not one of word, lower, shape, class, length, prefixN, suffixN, tags, "
                        + "othertags, likely, guess or casing, nor a columnN of `features`, the name of one of the "
                        + "`wordLists`, clusterN or capitals with `vectors`, or state with `statesFrom`"
                );
            }

            attributes.AddRange(attributes.Contains(attribute) ? [] : [attribute]);
            Margin = Math.Max(Margin, Math.Abs(offset));
            atoms[i] = new Atom(attributes.IndexOf(attribute), offset);
            parts[i] = string.Create(CultureInfo.InvariantCulture, $"{name}[{offset}]");
        }

        return new Template(templates.Count, string.Join(' ', parts), atoms);

        OptionException Fault(string cause) =>
            new($"In the template {Quoting.Quote(text)}, {cause}. Write it like lower[-1] suffix2[0].");
    }
}
