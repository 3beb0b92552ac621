namespace Pnt.Solver;

/// <summary>
/// A forward model b = G(x) + ε, known by its values and its Jacobian. Derive from it, check it with <see cref="JacobianMismatch"/>, and
/// give it to <c>Inversion.RunNonlinear</c>.
/// </summary>
/// <remarks>
/// It is called on the thread that solves. The Jacobian is only ever asked for at the latest point that was evaluated, and is not used
/// after the next evaluation, so the two may share a factorization.
/// </remarks>
public abstract class NonlinearModel
{
    private readonly double[] _start;

    /// <summary>Describes a model. <see cref="InversionOptions.Grid"/> can give its unknowns a shape.</summary>
    /// <param name="rows">The number of data, m.</param>
    /// <param name="start">The first guess, at which G must be finite, with one value for each unknown. It is copied.</param>
    protected NonlinearModel(int rows, ReadOnlySpan<double> start)
    {
        Rows = Guard.Size(rows);
        Guard.Size(start.Length, nameof(start));
        if (Finite.IndexOfOther(start) is >= 0 and int index)
        {
            throw new ArgumentException($"Value {index} of the start is {start[index]}. Every value must be finite.", nameof(start));
        }

        _start = start.ToArray();
    }

    /// <summary>The number of data, m.</summary>
    public int Rows { get; }

    /// <summary>The number of unknowns, n.</summary>
    public int Columns => _start.Length;

    /// <summary>The first guess.</summary>
    public ReadOnlySpan<double> Start => _start;

    /// <summary>Computes output = G(x).</summary>
    /// <param name="x"><see cref="Columns"/> values.</param>
    /// <param name="output"><see cref="Rows"/> values, apart from x.</param>
    public void Evaluate(ReadOnlySpan<double> x, Span<double> output)
    {
        Require.Product(x, Columns, output, Rows);
        EvaluateCore(x, output);
    }

    /// <summary>
    /// The test of the Jacobian: compares its product with central differences of G along a random direction, at the step that suits them
    /// best, and runs the adjoint test.
    /// </summary>
    /// <param name="x">The point; by default the start. A constant one can hide a mistake, so try another too.</param>
    /// <param name="seed">Picks the direction.</param>
    /// <returns>The larger relative difference. It is below about 1e-6 for a right Jacobian, and near 1 for an unrelated one.</returns>
    public double JacobianMismatch(ReadOnlySpan<double> x = default, int seed = 0)
    {
        x = x.IsEmpty ? _start : x;
        double[] point = x.ToArray(), normal = new double[Columns];
        new SeededRandom(seed).FillNormal(normal);

        // The unknowns may differ in size, and one that is near 0 does not show its own.
        double[] relative = [.. point.Zip(normal, (value, draw) => draw * (value == 0 ? 1 : Math.Abs(value)))];
        double[] absolute = [.. point.Zip(normal, (value, draw) => draw * Math.Max(Math.Abs(value), 1))];
        return Math.Min(MismatchAlong(point, relative, seed), MismatchAlong(point, absolute, seed));
    }

    /// <summary>Whether a failure at a trial point only says that the point is a bad one.</summary>
    internal static bool IsOfPoint(Exception failure) =>
        failure is not (OperationCanceledException or OutOfMemoryException or SettingException);

    /// <summary>Returns false if G throws at a trial point, or is not finite there.</summary>
    internal bool TryEvaluate(ReadOnlySpan<double> x, Span<double> output)
    {
        try
        {
            Evaluate(x, output);
            return Finite.IndexOfOther(output) < 0;
        }
        catch (Exception failure) when (IsOfPoint(failure))
        {
            return false;
        }
    }

    /// <summary>The point must be the latest that was evaluated.</summary>
    internal LinearOperator Linearize(ReadOnlySpan<double> x)
    {
        LinearOperator? jacobian = LinearizeCore(x);
        if (jacobian is null || (jacobian.Rows, jacobian.Columns) != (Rows, Columns))
        {
            throw new SettingException(
                $"the Jacobian is {(jacobian is null ? "null" : $"{jacobian.Rows}×{jacobian.Columns}")}, but the model has {Rows} data " +
                $"and {Columns} unknowns. Give it a row for each datum.");
        }

        // Ranks would not agree on which trial points failed, and would then wait for each other.
        return jacobian.Traits.Ranks is { Count: > 1 }
            ? throw new SettingException("a Jacobian cannot be split by rows. Give each rank the whole, and let them share a stack.")
            : jacobian;
    }

    /// <summary>Overwrites the output with G(x). Where G is not defined, give NaN or throw: a shorter step is then tried.</summary>
    /// <param name="x"><see cref="Columns"/> values, which are valid only during the call.</param>
    /// <param name="output"><see cref="Rows"/> values, with any content.</param>
    protected abstract void EvaluateCore(ReadOnlySpan<double> x, Span<double> output);

    /// <summary>The Jacobian at x. It stays yours to dispose, and may be the same object each time.</summary>
    /// <param name="x">The latest point that was evaluated. The values are valid only during the call.</param>
    protected abstract LinearOperator LinearizeCore(ReadOnlySpan<double> x);

    private double MismatchAlong(double[] x, double[] direction, int seed)
    {
        const double LongestStep = 1e-2, ShortestStep = 1e-9;
        double[] product = new double[Rows], moved = new double[Columns], ahead = new double[Rows], behind = new double[Rows];
        Evaluate(x, ahead);
        LinearOperator jacobian = Linearize(x);
        jacobian.Apply(direction, product);
        double adjoint = jacobian.AdjointMismatch(seed), best = double.PositiveInfinity;
        for (double step = LongestStep; step > ShortestStep; step /= 10)
        {
            VectorPasses.Combine(CallingThread.Team, 1, x, step, direction, moved);
            bool isDefined = TryEvaluate(moved, ahead);
            VectorPasses.Combine(CallingThread.Team, 1, x, -step, direction, moved);
            if (isDefined && TryEvaluate(moved, behind))
            {
                double differences = VectorPasses.Combine(CallingThread.Team, 0.5 / step, ahead, -0.5 / step, behind, ahead);
                double error = VectorPasses.Combine(CallingThread.Team, 1, ahead, -1, product, ahead);
                best = double.MinNumber(best, error == 0 ? 0 : Math.Sqrt(error / Math.Max(differences, SmallVector.Dot(product, product))));
            }
        }

        return double.MaxNumber(best, adjoint);
    }
}
