namespace Pnt.Solver;

/// <summary>
/// The prior for fluorescence and stars: Good's roughness ½ μ ‖D s‖² of the root s of x less its floor. It keeps x above the floor, lets
/// bright things be sharp, and makes the curvature of counts nearly even. It is minimized by the limited-memory BFGS method.
/// </summary>
internal sealed class RootDescent : Refiner
{
    private const int MostHalvings = 12;

    // Outliers are sorted once in so many steps, and not after so many, so that the descent is sure to end.
    private const int SortingStretch = 32, SortingSteps = 800;

    // It stops when a step gains less than this in χ² / 2 for each datum. A smaller problem can afford to chase a smaller gain.
    private const double LeastGain = 3e-4, LargeProblem = 1e6;

    // Armijo's share of the gain that the slope promises.
    private const double LeastGainShare = 1e-4;

    private readonly Scene _scene;
    private readonly Recipe _recipe;
    private readonly Differences _differences;
    private readonly QuasiNewton _memory;
    private readonly AlignedBuffer<double> _vectors;
    private readonly AlignedBuffer<double> _dataVectors;
    private readonly LinearOperator? _quick;
    private readonly bool _isPicture;
    private double _unit;
    private double _gain;
    private double _floorVariance;
    private double _misfit;

    public RootDescent(Scene scene, Recipe recipe)
    {
        _scene = scene;
        _recipe = recipe;
        _isPicture = new ActiveAxes(scene.Grid).Rank > 1;
        _differences = scene.CreateDifferences();
        _memory = new(Length, scene.Team);
        _vectors = new(6L * Length);
        _dataVectors = new(3L * scene.Model.Rows);
        _quick = QuickBlur.TryCreate(scene.Model, recipe.NoiseShare, scene.Team);
    }

    public override bool IsExact => false;

    private LinearOperator Model => _quick ?? _scene.Model;

    private WorkerTeam Team => _scene.Team;

    private int Length => _scene.Model.Columns;

    private Span<double> Root => _vectors.Slice(0, Length);

    private Span<double> Gradient => _vectors.Slice(Length, Length);

    private Span<double> Direction => _vectors.Slice(2L * Length, Length);

    /// <summary>About that of the data's term along each root: 4 AᵀM⁻¹b, as in the multiplicative methods.</summary>
    private Span<double> Curvature => _vectors.Slice(3L * Length, Length);

    /// <summary>The first guess of the inverse Hessian.</summary>
    private Span<double> Scales => _vectors.Slice(4L * Length, Length);

    /// <summary>The factor on μ at each point.</summary>
    private Span<double> Stiffness => _vectors.Slice(5L * Length, Length);

    /// <summary>The data above the floor, in the loop's own unit.</summary>
    private Span<double> Data => _dataVectors.Slice(0, Model.Rows);

    /// <summary>That of data at the floor.</summary>
    private Span<double> Precision => _dataVectors.Slice(Model.Rows, Model.Rows);

    private Span<double> Slopes => _dataVectors.Slice(2L * Model.Rows, Model.Rows);

    public static long BytesFor(LinearOperator model) =>
        QuasiNewton.BytesFor(model.Columns) + QuickBlur.MostBytes(model) + sizeof(double) * (6L * model.Columns + 3L * model.Rows);

    public override double Begin(ReadOnlySpan<Estimate> frames)
    {
        Estimate frame = frames[0];
        Likelihood likelihood = frame.Likelihood;
        _unit = likelihood.Deviation;
        _gain = (_recipe.Law.Gain ?? 0) / _unit;
        Span<double> x = frame.Unknowns, data = Data;
        x.Fill(1);
        Model.Apply(x, Slopes);
        VectorPasses.Combine(Team, 1 / _unit, likelihood.Data, -frame.Floor / _unit, Slopes, data);
        FindPrecision(frame);

        // It starts from the mean level, spread by the back-projected data.
        Span<double> used = frame.Prediction;
        ReadOnlySpan<double> precision = Precision;
        for (int i = 0; i < used.Length; i++)
        {
            used[i] = precision[i] > 0 ? 4 : 0;
        }

        double level = Math.Max(VectorPasses.Dot(Team, used, data) / VectorPasses.Dot(Team, used, Slopes), 0);
        level = double.IsFinite(level) && level > 0 ? level : 1;
        double response = VectorPasses.Dot(Team, used, Slopes) / (4.0 * likelihood.UsedCount);
        Model.ApplyTranspose(used, Curvature);
        VectorPasses.Multiply(Team, used, data, used);
        Model.ApplyTranspose(used, x);
        StartFrom(x, level, response);

        // At the mean level, 4 level / contrast² gives the gradient the spectrum that the Gaussian prior learned. A little less is best.
        const double MatchedShare = 0.7;
        double contrast = Math.Sqrt(frame.Lambda * _scene.SlopePower) / _unit;
        double curvature = 4 * level / (_floorVariance + _gain * level);
        double matched = contrast > 0 ? MatchedShare * 4 * level / (contrast * contrast) : curvature / 100;
        FindStiffness(matched, curvature);
        return matched / _unit;
    }

    public override SolveStatus Run(ReadOnlySpan<Estimate> frames, double weight, double tolerance, StepLog log)
    {
        Estimate frame = frames[0];
        double mu = weight * _unit, cost = Evaluate(frame, mu, Gradient), scale = 1, recent = 0;
        FindScales(2 * mu * SmallVector.Dot(_scene.Factors, _scene.Factors));
        double enough =
            LeastGain * Data.Length * Math.Min(1, Length / LargeProblem) * Math.Min(1, tolerance / SolverOptions.DefaultTolerance);
        _memory.Clear();
        SolveStatus? status = log.Stop;
        for (int step = 1; status is null; step++)
        {
            Span<double> direction = Direction;
            VectorPasses.Scale(Team, -1, Gradient, direction);
            _memory.Descend(direction);
            VectorPasses.Multiply(Team, Scales, direction, direction);
            _memory.Ascend(scale, direction);
            double before = cost, moved = Search(frame, mu, ref cost);
            ReadOnlySpan<double> change = _memory.NextChange;
            VectorPasses.Multiply(Team, Scales, change, direction);
            scale = _memory.Keep() / VectorPasses.Dot(Team, change, direction) is > 0 and double fitted ? fitted : scale;

            recent = step == 1 ? before - cost : double.Lerp(recent, before - cost, 0.5);
            log.Add(weight, _misfit, moved, Math.Clamp(1 - Math.Log(recent / enough) / Math.Log(1e4), 0, 1));
            bool isDone = !(recent > enough);
            if (_recipe.IsRobust && (isDone || step % SortingStretch == 0) && step < SortingSteps && Sort(frame, isDone))
            {
                cost = Evaluate(frame, mu, Gradient);
                recent = 1e4 * enough;
                isDone = false;
            }

            status = isDone ? SolveStatus.Converged : log.Stop;
        }

        Finish(frame, _scene.Model);
        return status.Value;
    }

    public override void Dispose()
    {
        _memory.Dispose();
        _vectors.Dispose();
        _dataVectors.Dispose();
        _quick?.Dispose();
    }

    /// <summary>The slopes hold A 1.</summary>
    private void FindPrecision(Estimate frame)
    {
        Span<double> precision = Precision;
        ReadOnlySpan<double> given = frame.Likelihood.Precision;
        VectorPasses.Scale(Team, _unit * _unit, given, precision);
        NoiseLaw law = _recipe.Law;
        _floorVariance = law.IsPoisson ? law.VarianceAt(frame.Floor + frame.Likelihood.BackgroundAt(0)) / (_unit * _unit) : 1;
        ReadOnlySpan<double> response = Slopes;
        for (int i = 0; i < precision.Length && law.IsPoisson; i++)
        {
            precision[i] = given[i] > 0 ? _unit * _unit / law.VarianceAt(frame.Floor * response[i] + frame.Likelihood.BackgroundAt(i)) : 0;
        }
    }

    /// <summary>No root may start at 0, where it would stay.</summary>
    private void StartFrom(ReadOnlySpan<double> backProjection, double level, double response)
    {
        const double UnseenShare = 1e-3, LiftShare = 0.3;

        // Where there is next to no light, the misfit's own slope sets the curvature, as so many deviations of light would.
        const double FaintDeviations = 10;
        Span<double> root = Root, seen = Curvature;
        double lift = LiftShare * Math.Min(level, Math.Sqrt(_floorVariance) / response);
        double least = UnseenShare * Finite.Range(seen).High;
        for (int i = 0; i < root.Length; i++)
        {
            seen[i] = Math.Abs(seen[i]);
            double value = (backProjection[i] / response + least * level) / (seen[i] + least);
            value = double.MaxNumber(value, 0) + lift;
            root[i] = Math.Sqrt(value);
            value += FaintDeviations * Math.Sqrt(_floorVariance);
            seen[i] = (seen[i] + least) * response * value / (_floorVariance + _gain * response * value);
        }
    }

    /// <summary>
    /// One weight for a whole frame suits its brightest parts. Where the start is far calmer than that, the weight is raised.
    /// </summary>
    private void FindStiffness(double weight, double curvature)
    {
        // The weight doubles at this share of the mean squared gradient. It rises by at most this share of the data's curvature.
        const double DoublingShare = 0.1, MostShare = 0.5;

        // Below this share, a picture's part gets a weight of its own: this over its squared gradient. A spectrum would lose faint lines.
        const double CalmShare = 0.01, CalmWeight = 0.04;
        Span<double> stiffness = Stiffness;
        double mean = _differences.CopySquares(Root, spreads: 3, stiffness, Direction);
        double calm = _isPicture ? CalmShare * mean : 0;
        for (int i = 0; i < stiffness.Length; i++)
        {
            double detail = stiffness[i] + double.Epsilon, share = DoublingShare * weight * mean + CalmWeight * calm / (calm + detail);
            stiffness[i] = 1 + share / (detail + share / (MostShare * curvature)) / weight;
        }
    }

    private void FindScales(double roughness)
    {
        Span<double> scales = Scales;
        ReadOnlySpan<double> curvature = Curvature, stiffness = Stiffness;
        for (int i = 0; i < scales.Length; i++)
        {
            scales[i] = 1 / (curvature[i] + roughness * stiffness[i]);
        }
    }

    private double Evaluate(Estimate frame, double mu, Span<double> gradient)
    {
        Span<double> x = frame.Unknowns;
        VectorPasses.Multiply(Team, Root, Root, x);
        Model.Apply(x, Slopes);
        (double cost, _misfit) = FitPasses.Deviance(Team, Data, Precision, _gain, Slopes);
        Model.ApplyTranspose(Slopes, x);
        VectorPasses.Multiply(Team, Root, x, x);
        return cost + mu / 2 * _differences.AddLaplacian(mu, Root, Stiffness, 2, x, gradient);
    }

    /// <summary>Halves the step until it gains, and leaves the pair in the memory's next place. Returns its relative length.</summary>
    private double Search(Estimate frame, double mu, ref double cost)
    {
        double slope = VectorPasses.Dot(Team, Gradient, Direction), length = 1, size = 0;
        Span<double> gradient = _memory.NextChange;
        for (int halving = 0; halving <= MostHalvings; halving++)
        {
            size = VectorPasses.Combine(Team, halving == 0 ? 1 : -length, Direction, 1, Root, Root);
            double trial = Evaluate(frame, mu, gradient);
            if (trial <= cost + LeastGainShare * length * slope || halving == MostHalvings)
            {
                cost = trial;
                break;
            }

            length /= 2;
        }

        // The change takes the new gradient's place, and then brings the old one up to date.
        VectorPasses.Combine(Team, 1, gradient, -1, Gradient, gradient);
        VectorPasses.Combine(Team, 1, gradient, 1, Gradient, Gradient);
        return Math.Sqrt(VectorPasses.Scale(Team, length, Direction, _memory.NextStep) / size);
    }

    /// <summary>
    /// Bright points are slow to fit, so the data are judged leniently until the end. Returns whether enough changed to go on.
    /// </summary>
    private bool Sort(Estimate frame, bool isDone)
    {
        const double Lenience = 2, LeastShare = 1e-4;
        Finish(frame, Model);
        if (frame.Likelihood.SortOutliers(frame.Prediction, Slopes, isDone ? 1 : Lenience) <= LeastShare * Data.Length)
        {
            return false;
        }

        frame.Unknowns.Fill(1);
        Model.Apply(frame.Unknowns, Slopes);
        FindPrecision(frame);
        return true;
    }

    private void Finish(Estimate frame, LinearOperator model)
    {
        Span<double> x = frame.Unknowns;
        ReadOnlySpan<double> root = Root;
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = frame.Floor + _unit * root[i] * root[i];
        }

        FitPasses.Clamp(Team, x, _recipe.Bounds);
        model.Apply(x, frame.Prediction);
        if (_recipe.Law.IsPoisson)
        {
            frame.Likelihood.FollowCounts(_recipe.Law, frame.Prediction);
        }
    }
}
