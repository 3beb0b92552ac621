namespace Pnt.Solver;

/// <summary>
/// Solves (I + λG) z = b for G = Ã N Ãᵀ, so that x = λ N Ãᵀ z. Each step projects the equations on three vectors: z, the last step, and
/// the preconditioned residual. For a fixed λ that is conjugate gradients. For the discrepancy principle λ moves too, by Newton's method
/// on the projected equation ‖z‖² = τm.
/// </summary>
internal sealed class PreconditionedSearch(WhitenedModel model, Covariance prior, Preconditioner preconditioner) : IDisposable
{
    // The first spaces know little, and the preconditioner must be able to follow.
    private const double LongestStride = 32;

    // A search that cannot halve its error bound in this many steps has a preconditioner that does not suit.
    private const int Patience = 100;

    private const int MostNewtonSteps = 50;
    private const double NewtonTolerance = 1e-13;

    private readonly SearchSpace _space = new(model.Rows, model.Team);
    private readonly SmallSystem _system = new();
    private readonly AlignedBuffer<double> _dual = new(model.Columns);
    private readonly AlignedBuffer<double> _primal = new(model.Columns);
    private double _milestone;
    private int _stepsSinceMilestone;

    public bool IsStuck => _stepsSinceMilestone > Patience;

    public Preconditioner Preconditioner => preconditioner;

    public double Lambda { get; private set; }

    /// <summary>A vector of the data's length that is free between solves.</summary>
    public Span<double> Scratch => _space.Direction;

    /// <summary>The cost of a step of plain gen-GKB.</summary>
    private double PlainStepCost => model.StepCost + MapCost.Of(prior.Map, prior.Size) + 4.0 * (model.Rows + (double)model.Columns);

    public static long BytesFor(int rows, long columns) => SearchSpace.BytesFor(rows) + 2 * sizeof(double) * columns;

    /// <summary>Whether this is cheaper than the share of a plain solve that is still to do.</summary>
    public bool Pays(double lambda, double tolerance, double plainShare = 1)
    {
        // This reads its vectors twice, where a plain step has fewer.
        const double PassesPerStep = 10;
        return preconditioner.Forecast(lambda, tolerance) is not var (plainSteps, steps, cost) ||
            steps * (PlainStepCost + cost + PassesPerStep * model.Rows) < plainShare * plainSteps * PlainStepCost;
    }

    /// <summary>The λ at which the prior alone would give the data their variance. It is a first guess for the discrepancy.</summary>
    public double GuessLambda(ReadOnlySpan<double> b)
    {
        double count = model.Noise.ObservedCount;
        if (preconditioner.MeanVariance is not { } variance)
        {
            new SeededRandom(0).FillSigns(_space.Direction);
            ApplyCovariance(_space.Direction, _space.DirectionImage);
            variance = model.Overlap(_space.Direction, _space.DirectionImage).Cross / count;
        }

        return model.NormSquared(b) / count / variance;
    }

    /// <summary>
    /// A warm start keeps z from the last solve, which must have had the same noise. It suits a b or a λ that has moved little.
    /// </summary>
    public void Start(ReadOnlySpan<double> b, double lambda, bool isWarm = false)
    {
        Lambda = lambda;
        _milestone = double.PositiveInfinity;
        _stepsSinceMilestone = 0;
        if (isWarm)
        {
            _space.Direction.Clear();
            _space.DirectionImage.Clear();
            _space.Move(0, 0, 0, lambda, b);
        }
        else
        {
            _space.Clear(b);
        }
    }

    /// <summary>Takes a step for the b of <see cref="Start"/>. With a target for the misfit, λ moves towards it.</summary>
    public ProjectedFit Step(ReadOnlySpan<double> b, double tolerance, double? target = null)
    {
        preconditioner.Aim(target is null && double.IsInfinity(_milestone) ? tolerance : null);
        preconditioner.Apply(Lambda, _space.Residual, _space.Direction);
        ApplyCovariance(_space.Direction, _space.DirectionImage);
        _space.FindProducts(_system.Products);
        if (!_system.IsFinite)
        {
            throw new ArithmeticException(
                "A product with the model, the prior or the preconditioner gave NaN or overflowed. Check their values and units.");
        }

        double next = target is { } misfit ? Meet(misfit) : Lambda;
        _system.Solve(next, Lambda);
        Lambda = next;
        ReadOnlySpan<double> c = _system.Correction;
        var (residual, found, energy) = _space.Move(c[0], c[1], c[2], Lambda, b);

        // The error of x in the prior's norm is √λ ‖√(λG) (I + λG)⁻¹ ρ‖, and √s / (1 + s) is at most ½.
        ProjectedFit fit = new(Lambda, found, 0, Lambda * Math.Sqrt(Math.Max(energy, 0)), Math.Sqrt(Lambda * residual) / 2);
        _stepsSinceMilestone++;
        if (fit.ErrorBound < _milestone / 2)
        {
            _milestone = fit.ErrorBound;
            _stepsSinceMilestone = 0;
        }

        return fit;
    }

    /// <summary>x = λ N Ãᵀ z. The search can go on afterwards.</summary>
    public void CopySolution(Span<double> x)
    {
        double factor = model.ApplyTransposeUnscaled(_space.Solution, _dual.Span);
        VectorPasses.Scale(model.Team, factor * Lambda, _dual.Span, _dual.Span);
        prior.Apply(_dual.Span, x);
    }

    public void Dispose()
    {
        preconditioner.Dispose();
        _space.Dispose();
        _dual.Dispose();
        _primal.Dispose();
    }

    private void ApplyCovariance(ReadOnlySpan<double> vector, Span<double> image)
    {
        double factor = model.ApplyTransposeUnscaled(vector, _dual.Span);
        prior.Apply(_dual.Span, _primal.Span);
        model.Apply(factor, _primal.Span, image);
    }

    /// <summary>
    /// The λ within reach at which the projected misfit is nearest the target. From below, Newton's method on 1/‖z‖ rises to it.
    /// </summary>
    private double Meet(double target)
    {
        double lambda = Lambda / LongestStride;
        for (int step = 0; step < MostNewtonSteps; step++)
        {
            var (misfit, slope) = _system.Solve(lambda, Lambda);
            double change = misfit / slope * (Math.Sqrt(misfit / target) - 1);
            if (!(change > NewtonTolerance * lambda))
            {
                break;
            }

            lambda += change;
            if (lambda >= LongestStride * Lambda)
            {
                return LongestStride * Lambda;
            }
        }

        return lambda;
    }
}
