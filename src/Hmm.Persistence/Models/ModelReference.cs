using System.Globalization;
using Hmm.Primitives;

namespace Hmm.Persistence.Models;

/// <summary>A model's name with perhaps a version: <c>pos</c> or <c>pos@3</c>.</summary>
internal readonly record struct ModelReference(string Name, int? Version)
{
    public static ModelReference Parse(string? text) =>
        text?.Split('@') switch
        {
            [var name, var digits]
                when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int version) => new(
                Names.Checked(name),
                version
            ),
            _ => new(Names.Checked(text), null),
        };

    public NotFoundException Missing() =>
        new(
            Version is null
                ? $"There is no model {Quoting.Quote(Name)}, or none of its versions is published. `hmm models list` shows those there are."
                : $"There is no model \"{Name}@{Version}\". `hmm models show {Name}` shows the versions there are."
        );
}
