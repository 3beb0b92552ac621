namespace Pnt.IO;

/// <summary>One named array in a file that can hold several. It is read only if it is picked.</summary>
internal sealed record Variable(string Name, int[] Shape, Func<DataArray> Read)
{
    private const int MostListed = 30;

    /// <summary>What it is, unless it is a plain dense array.</summary>
    public string? Kind { get; init; }

    /// <summary>Other names that pick it, in any case, unless they are another's own.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>Equal for the names of one array, in a format that has links.</summary>
    public object? Identity { get; init; }

    /// <summary>Something that is listed, but cannot be read as real numbers.</summary>
    public static Variable Unusable(string name, int[] shape, string kind) =>
        new(name, shape, () => throw (kind == "complex" ? Faults.Complex() : Faults.NotNumeric(kind))) { Kind = kind };

    /// <summary>The variable with the name, or the only one if no name is given.</summary>
    public static Variable Pick(IReadOnlyList<Variable> variables, string? name)
    {
        if (variables.Count == 0)
        {
            throw Faults.Refused("it holds no arrays. Check that it is the right file.");
        }

        Variable? picked = name is null
            ? (variables.DistinctBy(v => v.Identity ?? v).Count() == 1 ? variables[0] : null)
            : variables.FirstOrDefault(v => v.Name == name.TrimStart('/')) ??
                variables.FirstOrDefault(v => v.Aliases.Contains(name, StringComparer.OrdinalIgnoreCase));
        if (picked is not null)
        {
            return picked;
        }

        string list = string.Concat(
            variables
                .Take(MostListed)
                .Select(v =>
                    $"\n  {v.Name.ReplaceLineEndings(" ")}  ({(v.Kind is null ? "" : v.Kind + ", ")}{Shapes.Describe(v.Shape)})"));
        string more = variables.Count > MostListed ? $"\n  and {variables.Count - MostListed} more" : "";
        string problem = name is null ? $"it holds {variables.Count} arrays" : $"it has nothing named {Faults.Quote(name)}";
        throw Faults.Refused($"{problem}. Pick one with FILE:NAME:{list}{more}");
    }
}
