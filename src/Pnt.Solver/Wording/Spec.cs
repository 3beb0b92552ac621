namespace Pnt.Solver;

/// <summary>A value of the form kind:name=number,name=number.</summary>
internal sealed class Spec
{
    private readonly Dictionary<string, double[]> _parameters = [];

    private Spec(string kind) => Kind = kind;

    public string Kind { get; }

    public double? this[string name] => List(name) switch
    {
        null => null,
        [double value] => value,
        _ => throw new ArgumentException($"{name} takes one number."),
    };

    /// <summary>Parses a text as one of the kinds, each with the names that it allows.</summary>
    public static Spec Parse(string text, (string Kind, string[] Names)[] kinds)
    {
        string[] halves = text.Split(':', 2);
        var (kind, names) = Array.Find(kinds, entry => entry.Kind.Equals(halves[0], StringComparison.OrdinalIgnoreCase));
        if (kind is null)
        {
            throw new ArgumentException(
                $"'{text}' is not understood. The kinds are {string.Join(", ", kinds.Select(entry => entry.Kind))}.");
        }

        var spec = new Spec(kind);
        foreach (string pair in halves.Length > 1 ? halves[1].Split(',', StringSplitOptions.RemoveEmptyEntries) : [])
        {
            if (!spec.TryAdd(pair, names))
            {
                string form = names.Length == 0 ? "nothing" : string.Join(", ", names.Select(n => $"{n}=NUMBER")) + ", each at most once";
                throw new ArgumentException($"'{pair}' is not understood. {kind} takes {form}.");
            }
        }

        return spec;
    }

    /// <summary>A parameter that may have several numbers, with an x between them.</summary>
    public double[]? List(string name) => _parameters.GetValueOrDefault(name);

    public double Required(string name) => this[name] ?? throw new ArgumentException($"{name} is missing. Write {Kind}:{name}=NUMBER.");

    private bool TryAdd(string pair, string[] names)
    {
        if (pair.Split('=', StringSplitOptions.TrimEntries) is not [var name, var text] || !names.Contains(name))
        {
            return false;
        }

        double[] values = Array.ConvertAll(text.Split('x'), part => Decimals.Parse(part) ?? double.NaN);
        return values.All(double.IsFinite) && _parameters.TryAdd(name, values);
    }
}
