namespace Pnt.Solver;

/// <summary>The options, checked and with their defaults worked out, and the tests that every method stops by.</summary>
internal sealed class Settings
{
    /// <summary>A relative error below this cannot be reached in double precision.</summary>
    public const double Rounding = 1e-16;

    private readonly double? _tau;

    public Settings(SolverOptions options)
    {
        options.Validate();
        MaxSteps = options.MaxIterations;
        Tolerance = options.Tolerance;
        InitialLambda = options.InitialLambda;
        Lambda = options.FixedLambda;
        EstimatesNoise = options.EstimatesNoise;
        LeastNoiseScale = options.LeastNoiseScale;
        Seed = options.Seed;
        ProbeCount = options.ProbeCount;
        _tau = options.Tau;
    }

    public int MaxSteps { get; }

    public double Tolerance { get; set; }

    public double InitialLambda { get; }

    /// <summary>m, which is set before each solve.</summary>
    public int ObservedCount { get; set; }

    public double Tau => TauFor(_tau, ObservedCount);

    /// <summary>A fixed λ. It may be changed between solves.</summary>
    public double? Lambda { get; set; }

    public bool EstimatesNoise { get; }

    public double LeastNoiseScale { get; }

    public int Seed { get; }

    public int? ProbeCount { get; }

    /// <summary>τm, the misfit that the discrepancy principle asks for.</summary>
    public double Target => Tau * ObservedCount;

    public static double TauFor(double? given, long observedCount) => given ?? 1 + 3 * Math.Sqrt(2.0 / observedCount);

    /// <summary>
    /// An iterate's record, from the N norm of the Lagrangian's gradient and the N⁻¹ norm of x. The Hessian is at least N⁻¹,
    /// so their ratio bounds the relative error of x at this λ.
    /// </summary>
    public Iteration Describe(int k, double lambda, double gradientNorm, double solutionNorm, double misfit)
    {
        double constraint = (misfit - Target) / 2;
        return new(k, lambda, (gradientNorm * gradientNorm + constraint * constraint) / 2, misfit, gradientNorm / solutionNorm);
    }

    public bool IsConverged(in Iteration iterate) =>
        iterate.ErrorBound <= Tolerance && Math.Abs(iterate.ResidualSquared - Target) <= Tolerance * Target;
}
