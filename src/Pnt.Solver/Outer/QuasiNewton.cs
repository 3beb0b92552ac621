namespace Pnt.Solver;

/// <summary>The memory of the limited-memory BFGS method: its latest steps, and the changes of the gradient over them.</summary>
internal sealed class QuasiNewton(int length, WorkerTeam team) : IDisposable
{
    // More pairs cost more passes over memory than they save in steps.
    private const int Pairs = 3;

    private readonly AlignedBuffer<double> _vectors = new(2L * Pairs * length);
    private readonly double[] _curvatures = new double[Pairs];
    private readonly double[] _shares = new double[Pairs];
    private int _next;

    public int Count { get; private set; }

    /// <summary>Where the next pair goes. It takes the place of the oldest.</summary>
    public Span<double> NextStep => Step(_next);

    public Span<double> NextChange => Change(_next);

    public static long BytesFor(long length) => 2 * Pairs * sizeof(double) * length;

    public void Clear() => Count = _next = 0;

    /// <summary>Keeps the next pair if it shows a positive curvature, which it returns.</summary>
    public double Keep()
    {
        double curvature = _curvatures[_next] = VectorPasses.Dot(team, NextStep, NextChange);
        Count = curvature > 0 ? Math.Min(Count + 1, Pairs) : Math.Min(Count, Pairs - 1);
        _next = curvature > 0 ? (_next + 1) % Pairs : _next;
        return curvature;
    }

    /// <summary>The first loop of the recursion. The caller then applies its own guess of the inverse Hessian.</summary>
    public void Descend(Span<double> direction)
    {
        for (int age = 1; age <= Count; age++)
        {
            int pair = (_next + Pairs - age) % Pairs;
            _shares[pair] = VectorPasses.Dot(team, Step(pair), direction) / _curvatures[pair];
            VectorPasses.Combine(team, -_shares[pair], Change(pair), 1, direction, direction);
        }
    }

    /// <summary>The second loop, on a multiple of the direction.</summary>
    public void Ascend(double scale, Span<double> direction)
    {
        for (int age = Count; age >= 1; age--, scale = 1)
        {
            int pair = (_next + Pairs - age) % Pairs;
            double share = _shares[pair] - scale * VectorPasses.Dot(team, Change(pair), direction) / _curvatures[pair];
            VectorPasses.Combine(team, share, Step(pair), scale, direction, direction);
        }
    }

    public void Dispose() => _vectors.Dispose();

    private Span<double> Step(int pair) => _vectors.Slice(2L * pair * length, length);

    private Span<double> Change(int pair) => _vectors.Slice((2L * pair + 1) * length, length);
}
