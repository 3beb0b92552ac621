namespace Pnt.Solver;

/// <summary>
/// The forward model with its noise whitened, Ã = W A. With <see cref="DataBasis"/>, it holds every inner product in data space.
/// </summary>
internal sealed class WhitenedModel : IDisposable
{
    // A user's operator is taken to cost this many passes over its vectors: enough that saving steps is worth some work.
    private const double UnknownCostPasses = 100;

    private readonly LinearOperator _model;
    private readonly NoiseModel? _generalNoise;
    private readonly DenseRows? _onePassMatrix;
    private readonly double[] _weights = [];
    private readonly double _scale = 1;
    private readonly AlignedBuffer<double> _work;

    public WhitenedModel(LinearOperator model, NoiseModel noise, WorkerTeam team)
    {
        _model = model;
        Noise = noise;
        Team = team;
        if (noise is IndependentNoise independent)
        {
            (_weights, _scale) = (independent.Weights, independent.Scale);
            _onePassMatrix = model.Kernel as DenseRows;
        }
        else
        {
            _generalNoise = noise;
        }

        _work = new(model.Rows);
    }

    public LinearOperator Model => _model;

    public NoiseModel Noise { get; }

    public WorkerTeam Team { get; }

    public int Rows => _model.Rows;

    public int Columns => _model.Columns;

    /// <summary>Whether <see cref="BeginStep"/> already forms the transposed product, in the same pass over a dense matrix.</summary>
    /// <remarks>Sparse products are bound by their scattered accesses, and gain nothing from it.</remarks>
    public bool IsOnePass => _onePassMatrix is not null;

    /// <summary>The cost of both products, in the unit of <see cref="ILinearKernel.Cost"/>.</summary>
    public double StepCost => (IsOnePass ? 1 : 2) * CostOf(_model.Kernel, Rows + (double)Columns);

    public static double CostOf(ILinearKernel? kernel, double vectorLength) => kernel?.Cost ?? UnknownCostPasses * vectorLength;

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
        if (_onePassMatrix is not null)
        {
            using UseGuard.Scope scope = _model.Enter();
            _onePassMatrix.MultiplyBoth(_weights, a * _scale, x, b, previous, s, x);
            ApplyScale(x);
            return NormSquared(s);
        }

        _model.Apply(x, _work.Span);
        _generalNoise?.Whiten(_work.Span);
        return _weights.Length > 0
            ? VectorPasses.CombineWeighted(Team, _weights, a, _work.Span, b, previous, s)
            : VectorPasses.Combine(Team, a * _scale, _work.Span, b, previous, s);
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

        _model.ApplyTranspose(_weights.Length > 0 ? _work.Span : s, x);
        return _scale;
    }

    /// <summary>s = Ã x.</summary>
    public void Apply(ReadOnlySpan<double> x, Span<double> s)
    {
        _model.Apply(x, s);
        Noise.Whiten(s);
    }

    /// <summary>Forms Ã, for the dense methods.</summary>
    public DenseMatrix ToMatrix()
    {
        var matrix = new DenseMatrix(Rows, Columns);
        double[] unit = new double[Rows];
        for (int row = 0; row < Rows; row++)
        {
            if (_onePassMatrix is { } dense)
            {
                using UseGuard.Scope scope = _model.Enter();
                VectorPasses.Scale(Team, _weights.Length > 0 ? _weights[row] : _scale, dense[row], matrix[row]);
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
        if (_weights.Length > 0)
        {
            VectorPasses.Multiply(Team, _weights, s, _work.Span);
        }
        else
        {
            VectorPasses.Scale(Team, _scale, s, _work.Span);
            _generalNoise?.WhitenTranspose(_work.Span);
        }

        _model.ApplyTranspose(_work.Span, x);
    }

    public void Dispose()
    {
        _work.Dispose();

        // A model that was widened for a PSF error is the solver's own.
        (_model.Kernel as PsfErrorKernel)?.Dispose();
    }

    private void ApplyScale(Span<double> x)
    {
        if (_scale != 1)
        {
            VectorPasses.Scale(Team, _scale, x, x);
        }
    }
}
