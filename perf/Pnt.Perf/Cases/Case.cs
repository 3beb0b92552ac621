namespace Pnt.Perf;

/// <summary>A named benchmark, and the name of the limit that it is a share of.</summary>
internal sealed record Case(string Name, string Limit, Func<Workload> Prepare)
{
    public static IReadOnlyList<Case> All { get; } =
    [
        .. MachineLimits.Cases,
        .. BlurCases.All,
        .. CovarianceCases.All,
        .. MatrixCases.All,
        .. SolveCases.All,
        .. StationaryCases.All,
        .. RecipeCases.All,
        .. ScanCases.All,
    ];

    public static Case Named(string name) => All.Single(c => c.Name == name);

    /// <summary>Random values in the same kind of memory as the solver's vectors.</summary>
    public static AlignedBuffer<double> RandomVector(long length)
    {
        var vector = new AlignedBuffer<double>(length);
        var random = new Random(1);
        foreach (ref double value in vector.Span)
        {
            value = random.NextDouble() - 0.5;
        }

        return vector;
    }

    public static Workload Product(LinearOperator model, bool isTransposed, double work)
    {
        AlignedBuffer<double> x = RandomVector(model.Columns), y = RandomVector(model.Rows);
        return new(isTransposed ? () => model.ApplyTranspose(y.Span, x.Span) : () => model.Apply(x.Span, y.Span), work, model, x, y);
    }

    /// <summary>A case for each direction of an operator.</summary>
    public static Case[] BothWays(string name, string limit, Func<(LinearOperator Model, double Work)> create) =>
        [.. ((bool[])[false, true]).Select(isTransposed => new Case(isTransposed ? $"{name}-transposed" : name, limit, () =>
        {
            var (model, work) = create();
            return Product(model, isTransposed, work);
        }))];
}
