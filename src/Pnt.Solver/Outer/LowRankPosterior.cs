namespace Pnt.Solver;

/// <summary>
/// The posterior covariance Σ = λN − λ² N Ãᵀ (I + λG)⁻¹ Ã N of a problem of low rank, with its second term as a few columns.
/// </summary>
internal sealed class LowRankPosterior : IDisposable
{
    private const int MostColumns = 400;

    // Σ is a small difference of large terms, so each must be found closely.
    private const double MissedInfluence = 1e-9;

    private readonly int _length;
    private readonly int _most;
    private readonly WhitenedModel _model;
    private readonly Bidiagonalization _process;
    private readonly LowRankVariance _lowRank;
    private readonly AlignedBuffer<double> _columns;
    private readonly AlignedBuffer<double> _work;
    private int _rank;

    public LowRankPosterior(LinearOperator model, Covariance prior, NoiseModel noise, WorkerTeam team)
    {
        _length = model.Columns;
        _most = ColumnsFor(model);
        _model = new(model, noise, team);
        _process = new(_model, prior, _most, _most + 1, Reorthogonalization.Full);
        _lowRank = new(_model, prior, _process, new(_process.Matrix, _most), MissedInfluence);
        _columns = new((_most + 1L) * _length);
        _work = new(3L * _length);
    }

    /// <summary>A picture has room for too few columns to be worth a try.</summary>
    public static bool Suits(LinearOperator model) => ColumnsFor(model) > 0;

    public static long BytesFor(LinearOperator model) =>
        Suits(model) ? sizeof(double) * (8 + 2L * ColumnsFor(model)) * ((long)model.Rows + model.Columns) : 0;

    /// <summary>For the noise as it now is. Returns false if the rank is too high.</summary>
    public bool TryFactor(double lambda, CancellationToken cancellationToken)
    {
        if (!_lowRank.TryExhaust(lambda, 0, _most, seed: 0, cancellationToken))
        {
            return false;
        }

        _rank = _lowRank.CopyColumns(lambda, _columns.Span, Work(0), Work(1), Work(2));
        return true;
    }

    /// <summary>Turns λ N v into Σ v.</summary>
    public void Reduce(ReadOnlySpan<double> v, Span<double> image)
    {
        for (int j = 0; j < _rank; j++)
        {
            ReadOnlySpan<double> column = _columns.Slice((long)j * _length, _length);
            Lines.AddScaled(-Lines.Dot(column, v), column, image);
        }
    }

    public void Dispose()
    {
        _work.Dispose();
        _columns.Dispose();
        _process.Dispose();
        _model.Dispose();
    }

    private static int ColumnsFor(LinearOperator model)
    {
        const long Room = 1 << 24, Fewest = 64;
        long most = Math.Min(Room / ((long)model.Rows + model.Columns), MostColumns);
        return most < Fewest ? 0 : (int)Math.Min(most, Math.Min(model.Rows, model.Columns) + 2L);
    }

    private Span<double> Work(int index) => _work.Slice((long)index * _length, _length);
}
