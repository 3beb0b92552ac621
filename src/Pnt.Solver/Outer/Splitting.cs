namespace Pnt.Solver;

/// <summary>
/// Minimizes ½‖A x − b‖² + μ R(x) within bounds, for the total variation or Σ|x|, by the alternating direction method of multipliers.
/// Copies of D x and of x are shrunk point by point, and a Gaussian step is pulled towards them.
/// </summary>
internal sealed class Splitting : Refiner
{
    // The pulls are balanced, and the weights of the data revised, once in so many steps.
    private const int Stretch = 5;

    // After this many steps the pulls and the outliers stay, so that the iteration is sure to converge.
    private const int AdaptingSteps = 500, SortingSteps = 60;

    // The error of a slow iteration is about this many of its steps.
    private const int StepsLeft = 10;

    private const int FilteredSteps = 3, PlainSteps = 40;
    private const double Reduction = 0.1;

    // The weights that were best for blurred photographs, shapes and spikes. That of the total variation is one over the scene's typical
    // slope, times this power of that slope over the noise.
    private const double SparseShare = 0.6, ClarityPower = 0.3;

    private readonly Scene _scene;
    private readonly Recipe _recipe;
    private readonly Differences? _differences;
    private readonly GaussianStep _step;
    private readonly AlignedBuffer<double> _fieldDual;
    private readonly AlignedBuffer<double> _fieldPull;
    private readonly AlignedBuffer<double> _dual;
    private readonly AlignedBuffer<double> _pull;
    private Pulls _pulls;
    private int _steps;

    public Splitting(Scene scene, Recipe recipe)
    {
        _scene = scene;
        _recipe = recipe;
        _differences = recipe.Kind == PriorKind.TotalVariation ? scene.CreateDifferences() : null;
        _step = new(scene.Model, _differences, scene.CreateFilter(_differences is not null), scene.Team);
        _fieldDual = new(_differences?.FieldLength ?? 0);
        _fieldPull = new(_fieldDual.Length);
        _dual = new(SplitsValues ? scene.Model.Columns : 0);
        _pull = new(scene.Model.Columns);
    }

    private bool SplitsValues => _differences is null || _recipe.IsBounded;

    private WorkerTeam Team => _scene.Team;

    public static long BytesFor(LinearOperator model, Extent grid, WorkerTeam team) =>
        GaussianStep.BytesFor(model, team) + 2 * sizeof(double) * (Differences.FieldLengthOf(grid) + model.Columns);

    public override double Begin(ReadOnlySpan<Estimate> frames)
    {
        const double FirstPull = 0.1;
        double curvature = _step.MeanCurvature(frames[0].Likelihood);
        curvature = curvature > 0 ? curvature : 1;
        _pulls = new(SplitsValues ? FirstPull * curvature : 0, _differences is null ? 0 : FirstPull * curvature);
        _fieldDual.Cleared();
        _fieldPull.Cleared();
        _dual.Cleared();
        _steps = 0;

        // Noise alone pulls on an unknown by √curvature. A sparse solution must withstand that at nearly every point.
        double slope = Math.Sqrt(frames[0].Lambda * _scene.SlopePower);
        return _differences is null || !(slope > 0)
            ? SparseShare * Math.Sqrt(2 * Math.Log(_scene.Model.Columns + 1) * curvature)
            : Math.Pow(Math.Sqrt(curvature) * slope, ClarityPower) / slope;
    }

    public override SolveStatus Run(ReadOnlySpan<Estimate> frames, double weight, double tolerance, StepLog log)
    {
        Estimate frame = frames[0];
        SolveStatus? status = log.Stop;
        for (int step = 1; status is null; step++)
        {
            var (ofValues, ofDifferences) = Shrink(frame.Unknowns, weight);
            int mostSteps = _step.IsPreconditioned ? FilteredSteps : PlainSteps;
            GaussianStep.Outcome outcome = _step.Take(frame, _pulls, _pull.Span, mostSteps, Reduction);
            double size = Math.Sqrt(VectorPasses.Dot(Team, frame.Unknowns, frame.Unknowns));

            // A solution of 0 has no size of its own, but the threshold has.
            size = Math.Max(size, weight / (_differences is null ? _pulls.OnValues : _pulls.OnDifferences));
            double error = (StepsLeft * outcome.Moved + ofValues + ofDifferences) / size;
            if (!double.IsFinite(outcome.Misfit + outcome.Moved))
            {
                throw new ArithmeticException("A product with the model gave NaN or overflowed. Check its values and units.");
            }

            log.Add(weight, outcome.Misfit, error);
            if (++_steps % Stretch == 0 || error <= tolerance)
            {
                error = Math.Max(error, Reweigh(frame));
                Balance(frame.Unknowns, size, outcome, ofValues, ofDifferences);
            }

            status = error <= tolerance && step > 1 ? SolveStatus.Converged : log.Stop;
        }

        Finish(frame, weight);
        return status.Value;
    }

    public override void Dispose()
    {
        _step.Dispose();
        _fieldDual.Dispose();
        _fieldPull.Dispose();
        _dual.Dispose();
        _pull.Dispose();
    }

    /// <summary>Leaves the Gaussian step's f in the pull. Returns how far x and D x are from their shrunk copies.</summary>
    private (double OfValues, double OfDifferences) Shrink(ReadOnlySpan<double> x, double weight)
    {
        double ofValues = 0, ofDifferences = 0;
        if (SplitsValues)
        {
            ofValues =
                FitPasses.Split(Team, x, _differences is null ? weight / _pulls.OnValues : 0, _recipe.Bounds, _dual.Span, _pull.Span);
        }

        if (_differences is null)
        {
            VectorPasses.Scale(Team, _pulls.OnValues, _pull.Span, _pull.Span);
        }
        else
        {
            ofDifferences = _differences.Split(x, weight / _pulls.OnDifferences, _fieldDual.Span, _fieldPull.Span);
            _differences.AddTransposed(_pulls.OnDifferences, _fieldPull.Span, _pulls.OnValues, SplitsValues ? _pull.Span : x, _pull.Span);
        }

        return (Math.Sqrt(ofValues), Math.Sqrt(ofDifferences));
    }

    /// <summary>Returns how much the weights moved, on the scale of the error that this leaves in x.</summary>
    private double Reweigh(Estimate frame)
    {
        const double Damping = 0.5, ErrorPerChange = 0.01;
        double change = _recipe.Law.IsPoisson ? ErrorPerChange * frame.Likelihood.FollowCounts(_recipe.Law, frame.Prediction, Damping) : 0;
        bool isSorted =
            _recipe.IsRobust && _steps <= SortingSteps && frame.Likelihood.SortOutliers(frame.Prediction, _step.DataScratch) > 0;
        return isSorted ? 1 : change;
    }

    /// <summary>A copy that lags needs a stronger pull, and a Gaussian step that lags a weaker one. Both are judged as shares.</summary>
    private void Balance(ReadOnlySpan<double> x, double size, GaussianStep.Outcome outcome, double ofValues, double ofDifferences)
    {
        const double LargestFactor = 3, LeastFactor = 1.5, LagPerImbalance = 0.2, LeastPullShare = 0.1;
        double imbalance = LagPerImbalance * outcome.Imbalance / outcome.Force;
        double Factor(double lag)
        {
            double factor = Math.Clamp(Math.Sqrt(lag / imbalance), 1 / LargestFactor, LargestFactor);
            return Math.Abs(Math.Log(factor)) > Math.Log(LeastFactor) ? factor : 1;
        }

        if (_steps > AdaptingSteps || !(imbalance > 0))
        {
            return;
        }

        // Bounds that hold few points lag little, but still need a pull that can move those.
        double least = Math.Min(LeastPullShare * _pulls.OnDifferences / _pulls.OnValues, LargestFactor);
        double onValues = SplitsValues ? Math.Max(Factor(ofValues / size), least) : 1;
        double roughness = _differences?.AddLaplacian(0, x, 0, x, _pull.Span) ?? 0;
        double onDifferences = roughness > 0 ? Factor(ofDifferences / Math.Max(Math.Sqrt(roughness), size / 1000)) : 1;
        _pulls = new(_pulls.OnValues * onValues, _pulls.OnDifferences * onDifferences);
        VectorPasses.Scale(Team, 1 / onValues, _dual.Span, _dual.Span);
        VectorPasses.Scale(Team, 1 / onDifferences, _fieldDual.Span, _fieldDual.Span);
    }

    /// <summary>The shrunk copy has the exact zeros and keeps the bounds, so it is the answer.</summary>
    private void Finish(Estimate frame, double weight)
    {
        Span<double> x = frame.Unknowns;
        ReadOnlySpan<double> dual = _dual.Span;
        double limit = _differences is null ? weight / _pulls.OnValues : 0;
        for (int i = 0; i < dual.Length; i++)
        {
            double q = x[i] + dual[i];
            x[i] = Math.Clamp(q - Math.Clamp(q, -limit, limit), _recipe.Bounds.Low, _recipe.Bounds.High);
        }

        frame.Predict();
    }
}
