namespace Pnt.Solver;

/// <summary>Builds the method that the options name.</summary>
internal static class MethodCatalog
{
    /// <summary>The dense matrices that a method holds at its peak. It refuses a problem that is too large for them.</summary>
    public static long DenseBytes(SolverMethod method, long rows, long columns)
    {
        if (SizeRefusal(method, rows, columns) is { } reason)
        {
            throw new ArgumentException($"This method {reason} Use the default method, pnt-adaptive.");
        }

        long values = DenseValues(method, rows, columns);
        return values == 0 ? 0 : sizeof(double) * values + MatrixProduct.BytesFor((int)Math.Max(rows, columns));
    }

    /// <summary>Why a method cannot take a problem of this size, as a sentence without its subject; null if it can.</summary>
    public static string? SizeRefusal(SolverMethod method, long rows, long columns) =>
        Math.Max(rows, columns) > Limits.DenseSize && DenseValues(method, rows, columns) > 0
            ? $"factors dense matrices, and takes at most {Limits.DenseSize:N0} data and unknowns, not {rows:N0} and {columns:N0}."
            : null;

    public static Method Create(
        WhitenedModel model, Covariance prior, SolverOptions options, Settings settings, int capacity, Shortcuts? shortcuts)
    {
        // The published methods follow the paper's iterates, which takes a basis that is orthogonal to rounding.
        bool isAsPublished = options.Method != SolverMethod.PntAdaptive && options.Reorthogonalization == Reorthogonalization.Automatic;
        Reorthogonalization policy = isAsPublished ? Reorthogonalization.Full : options.Reorthogonalization;
        Bidiagonalization Process(WhitenedModel of, Covariance with) => new(of, with, settings.MaxSteps, capacity, policy);

        return options.Method switch
        {
            SolverMethod.Pnt => new ProjectedNewton(Process(model, prior), settings, firstStep: 1),
            SolverMethod.PntMd => new ProjectedNewton(Process(model, prior), settings, options.FirstStep),
            SolverMethod.ChPnt => new CholeskyTransformed(model, prior, (of, with) => new ProjectedNewton(Process(of, with), settings, 1)),
            SolverMethod.Newton => new LagrangeNewton(model, prior, settings, factor => new DirectNewtonSystem(model, factor)),
            SolverMethod.NewtonMinres => new LagrangeNewton(model, prior, settings, _ => new MinresNewtonSystem(model, prior)),
            SolverMethod.GenHyb => new HybridGcv(Process(model, prior), settings, isWeighted: true, options.IgnoresHybridStop),
            SolverMethod.GenHybGcv => new HybridGcv(Process(model, prior), settings, isWeighted: false, options.IgnoresHybridStop),
            SolverMethod.TikhonovDiscrepancy => new DirectDiscrepancy(model, prior, settings),
            SolverMethod.TikhonovOptimal => new DirectOptimum(model, prior, settings, Truth(options, model.Columns)),
            SolverMethod.Fbp =>
                throw new ArgumentException("Back-projection solves no equations. Give it to an Inversion.", nameof(options)),
            _ => Default(),
        };

        Method Default()
        {
            ChosenMultiplier? chosen = options.AimsAtDiscrepancy
                ? null
                : new(Process(model, prior), options.UsesEvidence ? new(model, prior, settings.MaxSteps) : null, settings);
            KrylovMethod plain = chosen ?? (KrylovMethod)new AdaptiveNewton(Process(model, prior), settings);
            return shortcuts is null ? plain : new PreconditionedNewton(plain, chosen, shortcuts, model.Noise, settings, options);
        }
    }

    private static long DenseValues(SolverMethod method, long rows, long columns) => method switch
    {
        SolverMethod.ChPnt or SolverMethod.NewtonMinres => columns * columns,
        SolverMethod.Newton => Math.Max(4 * columns, 2 * columns + rows) * columns,
        SolverMethod.TikhonovDiscrepancy or SolverMethod.TikhonovOptimal => (rows + Math.Max(rows, 2 * columns)) * rows,
        _ => 0,
    };

    private static ReadOnlyMemory<double> Truth(SolverOptions options, int columns) => options.Truth.Length == columns
        ? options.Truth
        : throw new ArgumentException($"This method needs the true solution, with {columns} values.", nameof(options));
}
