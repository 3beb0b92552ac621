namespace Pnt.Solver;

/// <summary>Scores priors by the evidence of one set of data. Every trial has the same probes, so their errors mostly cancel.</summary>
internal sealed class EvidenceTrials : IDisposable
{
    // Small problems have few parameters, and so noisy probes, but they can afford several.
    private const int SmallSize = 2500, SmallProbeCount = 3;

    // Even a noise that is given is estimated again, or one that is too small would send each trial after it for ever.
    private const double LeastShareOfGivenNoise = 0.5;

    // A trial forms no solution, so its basis serves only to find the end of a low rank.
    private const int MostBasisVectors = 256;

    private readonly Excerpt? _excerpt;
    private readonly LinearOperator _model;
    private readonly NoiseModel _noise;
    private readonly double[] _data;
    private readonly SolverOptions _options;

    public EvidenceTrials(
        LinearOperator model,
        NoiseModel noise,
        ReadOnlySpan<double> data,
        ReadOnlySpan<int> shape,
        ReadOnlySpan<double> mean,
        ReadOnlySpan<double> spacing,
        SolverOptions options,
        int excerptSize)
    {
        Guard.Agree(model, noise, data);
        if (Guard.Shape(shape).Volume != model.Columns)
        {
            throw new ArgumentException($"The grid must have one point for each of the model's {model.Columns} unknowns.", nameof(shape));
        }

        Require.Length(mean, mean.IsEmpty ? 0 : model.Columns);
        Guard.AllFinite(mean);
        WorkerTeam team = options.Team ?? WorkerTeam.Shared;
        _data = new double[model.Rows];
        if (!mean.IsEmpty)
        {
            model.Apply(mean, _data);
        }

        VectorPasses.Combine(team, 1, data, -1, _data, _data);
        _excerpt = Excerpt.TryCut(model, noise, _data, excerptSize, team);
        (_model, _noise, _data) = _excerpt is null ? (model, noise, _data) : (_excerpt.Model, _excerpt.Noise, _excerpt.Data);
        Shape = (_excerpt?.Model is BlurOperator crop ? crop.SolutionShape : shape).ToArray();
        Spacing = Guard.Spacings(spacing, Shape.Length);
        _options = new()
        {
            EstimatesNoise = true,
            LeastNoiseScale = options.EstimatesNoise ? options.LeastNoiseScale : LeastShareOfGivenNoise,
            Seed = options.Seed,
            Team = team,
            MemoryLimit = options.MemoryLimit,
            MostBasisVectors = MostBasisVectors,
            ProbeCount = _model.Rows <= SmallSize ? SmallProbeCount : 1,
        };
    }

    public int[] Shape { get; }

    public double[] Spacing { get; }

    public int ObservedCount => _noise.ObservedCount;

    /// <summary>The cost is infinite if the search did not finish.</summary>
    public Score Run(CovarianceKernel kernel, double psfError, CancellationToken cancellationToken)
    {
        using Covariance prior = Covariance.OnGrid(kernel, Shape, Spacing, _options.Team);
        using var solver = new InverseSolver(_model, prior, _noise, _options with { PsfError = psfError });
        return solver.SearchEvidence(_data, cancellationToken) is { } search
            ? new(search.Cost, search.Influence, solver.Method.NoiseScale, search.Steps * (_excerpt?.StepFactor ?? 1))
            : new(double.PositiveInfinity, 0, 0, 0);
    }

    public void Dispose() => _excerpt?.Model.Dispose();

    /// <summary>−2 log p, the number of parameters that the data determine, σ, and the steps that the whole problem would take.</summary>
    internal readonly record struct Score(double Cost, double Influence, double NoiseScale, double Steps);
}
