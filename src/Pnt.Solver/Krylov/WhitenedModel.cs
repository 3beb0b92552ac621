namespace Pnt.Solver;

/// <summary>
/// The forward model with its noise whitened, Ã = W A. With <see cref="DataBasis"/>, it holds every inner product in data space.
/// </summary>
internal sealed class WhitenedModel : IDisposable
{
    private readonly LinearOperator _model;
    private readonly NoiseModel? _generalNoise;
    private readonly AlignedBuffer<double> _work;
    private bool _ownsModel;

    public WhitenedModel(LinearOperator model, NoiseModel noise, WorkerTeam team)
    {
        _model = model;
        Noise = noise;
        Team = team;
        _generalNoise = noise.IsIndependent ? null : noise;
        IsOnePass = noise.IsIndependent && model.IsOnePass;
        _work = new(model.Rows);
    }

    public LinearOperator Model => _model;

    public NoiseModel Noise { get; }

    public WorkerTeam Team { get; }

    public int Rows => _model.Rows;

    public int Columns => _model.Columns;

    /// <summary>Whether <see cref="BeginStep"/> already forms the transposed product, in the same pass over a dense matrix.</summary>
    /// <remarks>Sparse products are bound by their scattered accesses, and gain nothing from it.</remarks>
    public bool IsOnePass { get; }

    /// <summary>The cost of both products, in the unit of <see cref="ILinearMap.Cost"/>.</summary>
    public double StepCost => (IsOnePass ? 1 : 2) * MapCost.Of(_model.Map, Rows + (double)Columns);

    private bool IsWhite => Noise.IsIndependent && Noise.Weights.IsEmpty;

    /// <summary>The model and the prior that a solve works on: those given, or those widened for the options' PSF error.</summary>
    public static (WhitenedModel Model, Covariance Prior) WithPsfError(
        LinearOperator model, Covariance prior, NoiseModel noise, SolverOptions options)
    {
        WorkerTeam team = model.TeamFor(options);
        if (options.PsfError is not (> 0 and double psfError))
        {
            return (new(model, noise, team), prior);
        }

        var widened = UncertainBlur.Widen(model, prior, psfError, team);
        return (new(widened.Model, noise, team) { _ownsModel = true }, widened.Prior);
    }

    /// <summary>residual = W (data − A x), with an empty x standing for zero. Returns its squared norm.</summary>
    public double Residual(ReadOnlySpan<double> data, ReadOnlySpan<double> x, Span<double> residual)
    {
        if (x.IsEmpty)
        {
            data.CopyTo(residual);
        }
        else
        {
            _model.Apply(x, residual);
            VectorPasses.Combine(Team, 1, data, -1, residual, residual);
        }

        if (IsWhite)
        {
            return VectorPasses.Scale(Team, Noise.Scale, residual, residual);
        }

        Noise.Whiten(residual);
        return NormSquared(residual);
    }

    /// <summary>‖W (data − A x)‖².</summary>
    public double Misfit(ReadOnlySpan<double> data, ReadOnlySpan<double> x) => Residual(data, x, _work.Span);

    /// <summary>W (data − A x) from <see cref="Misfit"/>, until the next product.</summary>
    public ReadOnlySpan<double> LatestResidual => _work.Span;

    public double NormSquared(ReadOnlySpan<double> s) => VectorPasses.Dot(Team, s, s);

    /// <summary>sᵀt and ‖s‖².</summary>
    public (double Cross, double NormSquared) Overlap(ReadOnlySpan<double> s, ReadOnlySpan<double> t) =>
        (VectorPasses.Dot(Team, s, t), NormSquared(s));

    /// <summary>s = a Ã x + b previous, where s may be previous. Returns ‖s‖², and leaves x spoiled.</summary>
    public double BeginStep(double a, Span<double> x, double b, ReadOnlySpan<double> previous, Span<double> s)
    {
        if (IsOnePass)
        {
            _model.ApplyBoth(Noise.Weights, a * Noise.Scale, x, b, previous, s, x);
            ApplyScale(x);
            return NormSquared(s);
        }

        _model.Apply(x, _work.Span);
        _generalNoise?.Whiten(_work.Span);
        return Noise.Weights.Length > 0
            ? VectorPasses.CombineWeighted(Team, Noise.Weights, a, _work.Span, b, previous, s)
            : VectorPasses.Combine(Team, a * Noise.Scale, _work.Span, b, previous, s);
    }

    /// <summary>
    /// Completes <see cref="BeginStep"/> with the same s, unchanged, and the same x: afterwards Ãᵀ s is x times the returned factor.
    /// </summary>
    public double EndStep(ReadOnlySpan<double> s, Span<double> x)
    {
        if (IsOnePass)
        {
            return 1;
        }

        if (_generalNoise is not null)
        {
            ApplyTranspose(s, x);
            return 1;
        }

        _model.ApplyTranspose(Noise.Weights.Length > 0 ? _work.Span : s, x);
        return Noise.Scale;
    }

    /// <summary>s = Ã x.</summary>
    public void Apply(ReadOnlySpan<double> x, Span<double> s) => Apply(1, x, s);

    /// <summary>s = factor × Ã x.</summary>
    public void Apply(double factor, ReadOnlySpan<double> x, Span<double> s)
    {
        _model.Apply(x, s);
        _generalNoise?.Whiten(s);
        if (!Noise.Weights.IsEmpty)
        {
            VectorPasses.Multiply(Team, Noise.Weights, s, s);
        }

        if (factor * Noise.Scale != 1)
        {
            VectorPasses.Scale(Team, factor * Noise.Scale, s, s);
        }
    }

    /// <summary>Afterwards Ãᵀ s is x times the returned factor. For white noise that saves a pass.</summary>
    public double ApplyTransposeUnscaled(ReadOnlySpan<double> s, Span<double> x)
    {
        if (IsWhite)
        {
            _model.ApplyTranspose(s, x);
            return Noise.Scale;
        }

        ApplyTranspose(s, x);
        return 1;
    }

    /// <summary>Forms Ã, for the dense methods.</summary>
    public DenseMatrix ToMatrix()
    {
        var matrix = new DenseMatrix(Rows, Columns);
        double[] unit = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            if (IsOnePass && _model.Matrix is { } dense)
            {
                using UseGuard.Scope scope = _model.Enter();
                VectorPasses.Scale(Team, Noise.Weights.Length > 0 ? Noise.Weights[row] : Noise.Scale, dense[row], matrix[row]);
            }
            else
            {
                unit[row] = 1;
                ApplyTranspose(unit, matrix[row]);
                unit[row] = 0;
            }
        }

        return matrix;
    }

    /// <summary>x = Ãᵀ s.</summary>
    public void ApplyTranspose(ReadOnlySpan<double> s, Span<double> x)
    {
        if (Noise.Weights.Length > 0)
        {
            VectorPasses.Multiply(Team, Noise.Weights, s, _work.Span);
        }
        else
        {
            VectorPasses.Scale(Team, Noise.Scale, s, _work.Span);
            _generalNoise?.WhitenTranspose(_work.Span);
        }

        _model.ApplyTranspose(_work.Span, x);
    }

    public void Dispose()
    {
        _work.Dispose();
        if (_ownsModel)
        {
            _model.Dispose();
        }
    }

    private void ApplyScale(Span<double> x)
    {
        if (Noise.Scale != 1)
        {
            VectorPasses.Scale(Team, Noise.Scale, x, x);
        }
    }
}
