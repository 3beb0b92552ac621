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
        ExcerptPurpose purpose)
    {
        _data = LessMean(model, noise, data, shape, mean, options);
        _model = model;
        _noise = noise;
        _excerpt = TryCut(model, noise, _data, purpose);
        if (_excerpt is not null)
        {
            int[] rows = _excerpt.Rows.ToArray();
            double[] whole = _data;
            _model = _excerpt.Model;
            _noise = NoiseModel.Diagonal(Array.ConvertAll(rows, row => 1 / (noise.Weights.IsEmpty ? noise.Scale : noise.Weights[row])));
            _data = Array.ConvertAll(rows, row => whole[row]);
        }

        // A part with all the unknowns, as a scan's is, keeps the grid that the caller chose for them.
        Shape = (_model.Layout.Grid.SequenceEqual(model.Layout.Grid) ? shape : _model.Layout.Grid).ToArray();
        Spacing = Guard.Spacings(spacing, Shape.Length);
        _options = TrialOptions(model, options) with
        {
            KeepsToKrylov = true,
            Preconditioning = Preconditioning.None,
            MostBasisVectors = MostBasisVectors,
            ProbeCount = _model.Rows <= SmallSize ? SmallProbeCount : 1,
        };
    }

    public int[] Shape { get; }

    public double[] Spacing { get; }

    public int ObservedCount => _noise.ObservedCount;

    /// <summary>Checks a problem, and returns its data less those of the prior mean.</summary>
    public static double[] LessMean(
        LinearOperator model,
        NoiseModel noise,
        ReadOnlySpan<double> data,
        ReadOnlySpan<int> shape,
        ReadOnlySpan<double> mean,
        SolverOptions options)
    {
        Agreement.Require(model, noise, data);
        if (Guard.Shape(shape).Volume != model.Columns)
        {
            throw new ArgumentException($"The grid must have one point for each of the model's {model.Columns} unknowns.", nameof(shape));
        }

        Require.Length(mean, mean.IsEmpty ? 0 : model.Columns);
        Guard.AllFinite(mean);
        double[] rest = HugePages.Array<double>(model.Rows);
        if (mean.IsEmpty)
        {
            data.CopyTo(rest);
        }
        else
        {
            model.Apply(mean, rest);
            WorkerTeam team = model.TeamFor(options);
            double level = VectorPasses.Dot(team, rest, rest);

            // What the mean leaves of flat data is rounding, and no prior is worth the steps to fit that.
            if (VectorPasses.Combine(team, 1, data, -1, rest, rest) <= InverseSolver.DataRounding * level)
            {
                Array.Clear(rest);
            }
        }

        return rest;
    }

    /// <summary>The settings by which any prior is scored, from those of the solve to come.</summary>
    public static SolverOptions TrialOptions(LinearOperator model, SolverOptions options) => new()
    {
        EstimatesNoise = true,
        LeastNoiseScale = options.EstimatesNoise ? options.LeastNoiseScale : LeastShareOfGivenNoise,
        Seed = options.Seed,
        Team = model.TeamFor(options),
        MemoryLimit = options.MemoryLimit,
    };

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

    /// <summary>The model's excerpt, unless the noise cannot be cut or most of the part is left out. Such data are marked NaN.</summary>
    private static Excerpt? TryCut(LinearOperator model, NoiseModel noise, double[] data, ExcerptPurpose purpose)
    {
        if (!noise.IsIndependent)
        {
            return null;
        }

        ReadOnlySpan<double> weights = noise.Weights;
        for (int i = 0; i < weights.Length; i++)
        {
            data[i] = weights[i] == 0 ? double.NaN : data[i];
        }

        if (model.CreateExcerpt(purpose, data) is not { } excerpt)
        {
            return null;
        }

        if (excerpt.Rows.Span.ContainsAnyExceptInRange(0, model.Rows - 1))
        {
            excerpt.Model.Dispose();
            throw new ArgumentException($"The model's excerpt names rows outside its {model.Rows} data.", nameof(model));
        }

        if (2L * excerpt.Rows.ToArray().Count(row => !double.IsNaN(data[row])) < excerpt.Rows.Length)
        {
            excerpt.Model.Dispose();
            return null;
        }

        return excerpt;
    }

    /// <summary>−2 log p, the number of parameters that the data determine, σ, and the steps that the whole problem would take.</summary>
    internal readonly record struct Score(double Cost, double Influence, double NoiseScale, double Steps);
}
