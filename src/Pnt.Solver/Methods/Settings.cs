namespace Pnt.Solver;

/// <summary>The options, checked and with their defaults worked out, and the tests that every method stops by.</summary>
internal sealed class Settings
{
    /// <summary>A relative error below this cannot be reached in double precision.</summary>
    public const double Rounding = 1e-16;

    public Settings(SolverOptions options, int observedCount)
    {
        options.Validate();
        MaxSteps = options.MaxIterations;
        Tolerance = options.Tolerance;
        InitialLambda = options.InitialLambda;
        ObservedCount = observedCount;
        Tau = options.Tau ?? 1 + 3 * Math.Sqrt(2.0 / observedCount);
        Target = Tau * observedCount;
        (Lambda, EstimatesNoise, LeastNoiseScale) = (options.FixedLambda, options.EstimatesNoise, options.LeastNoiseScale);
        (Seed, ProbeCount) = (options.Seed, options.ProbeCount);
    }

    public int MaxSteps { get; }

    public double Tolerance { get; }

    public double InitialLambda { get; }

    public int ObservedCount { get; }

    public double Tau { get; }

    public double? Lambda { get; }

    public bool EstimatesNoise { get; }

    public double LeastNoiseScale { get; }

    public int Seed { get; }

    public int? ProbeCount { get; }

    /// <summary>τm, the misfit that the discrepancy principle asks for.</summary>
    public double Target { get; }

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
