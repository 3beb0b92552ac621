namespace Pnt.Cli;

/// <summary>A value of the form kind:name=number,name=number.</summary>
internal sealed class Spec
{
    private readonly Dictionary<string, double[]> _parameters = [];
    private readonly string _culprit;

    private Spec(string kind, string culprit) => (Kind, _culprit) = (kind, culprit);

    public string Kind { get; }

    public double? this[string name] => List(name) switch
    {
        null => null,
        [double value] => value,
        _ => throw new UsageException($"{_culprit}: {name} takes one number."),
    };

    /// <summary>Parses a flag's value as one of the kinds, each with its allowed names. Returns null if it names a file instead.</summary>
    public static Spec? Parse(Arguments arguments, Flag flag, params (string Kind, string[] Names)[] kinds)
    {
        string[] halves = arguments.Required(flag).Split(':', 2);
        var (kind, names) = Array.Find(kinds, k => k.Kind.Equals(halves[0], StringComparison.OrdinalIgnoreCase));
        if (kind is null)
        {
            string[] known = [.. kinds.Select(k => k.Kind)];
            return halves[0].IndexOfAny(['.', '/', '\\']) >= 0 || halves[0].Length == 1 || File.Exists(halves[0])
                ? null
                : throw arguments.Refuse(
                    flag,
                    $"expected a file or one of {string.Join(", ", known)}. {Typos.Suggest(halves[0], known)}".Trim());
        }

        var spec = new Spec(kind, arguments.Quote(flag));
        foreach (string pair in halves.Length > 1 ? halves[1].Split(',', StringSplitOptions.RemoveEmptyEntries) : [])
        {
            if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var text] || !names.Contains(name) ||
                Array.ConvertAll(text.Split('x'), part => Arguments.ParseNumber(part) ?? double.NaN) is not { } values ||
                !values.All(double.IsFinite) || !spec._parameters.TryAdd(name, values))
            {
                string form = names.Length == 0 ? "nothing" : string.Join(", ", names.Select(n => $"{n}=NUMBER")) + ", each at most once";
                throw arguments.Refuse(flag, $"'{pair}' is not understood. {kind} takes {form}.");
            }
        }

        return spec;
    }

    /// <summary>A parameter that may have several numbers, with an x between them.</summary>
    public double[]? List(string name) => _parameters.GetValueOrDefault(name);

    public double Required(string name) =>
        this[name] ?? throw new UsageException($"{_culprit}: {name} is missing. Write {Kind}:{name}=NUMBER.");
}
