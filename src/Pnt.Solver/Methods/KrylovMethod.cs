namespace Pnt.Solver;

/// <summary>A method that extends gen-GKB by one step at a time, and decides only what to do with the bidiagonal matrix.</summary>
internal abstract class KrylovMethod(Bidiagonalization process, Settings settings) : Method
{
    // A creeping misfit is given up if four times the steps would still not bring it to the target.
    private const int LeastStepsToJudge = 100;
    private const double Creep = 0.25;
    private const double DoublingsAllowed = 2;

    private readonly double[] _y = new double[settings.MaxSteps];
    private int _length;

    public override Span<double> RightHandSide => process.RightHandSide;

    public override double LeastMisfit => B.LeastMisfit;

    public override Bidiagonalization Process => process;

    protected Settings Settings => settings;

    protected Bidiagonal B => process.Matrix;

    protected ProjectedTikhonov Projected { get; } = new(process.Matrix, settings.MaxSteps);

    /// <summary>The iterate's coordinates, x = V y. A new step appends a zero.</summary>
    protected Span<double> Y => _y.AsSpan(0, _length);

    /// <summary>Whether no x fits the data to the discrepancy target, or only one that is made of amplified noise.</summary>
    protected bool IsTargetOutOfReach => B.LeastMisfit >= settings.Target && (B.IsLeastMisfitSettled || IsFittingNoise);

    /// <summary>While there is signal to fit, twice the steps take the misfit down severalfold. On noise it only creeps.</summary>
    private bool IsFittingNoise => B.Steps >= LeastStepsToJudge && B.RecentProgress < Creep &&
        Math.Log(B.LeastMisfit / settings.Target) > DoublingsAllowed * B.RecentProgress;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        _length = 0;
        process.Start();
        return B.IsComplete ? SolveStatus.NoiseTooSmall : null;
    }

    public sealed override (SolveStatus? Status, Iteration? Iterate) Advance(int k)
    {
        process.Extend();
        _y.AsSpan(_length..B.Steps).Clear();
        _length = B.Steps;
        return Update(k);
    }

    public override void CopySolution(Span<double> x) => process.Expand(Y, x);

    public override void Dispose() => process.Dispose();

    protected Iteration Describe(int k, ProjectedFit fit) =>
        settings.Describe(k, fit.Lambda, fit.GradientNorm, fit.SolutionNorm, fit.Misfit);

    /// <summary>Moves <see cref="Y"/> and λ, now that B has its column for step k.</summary>
    protected abstract (SolveStatus? Status, Iteration? Iterate) Update(int k);
}
