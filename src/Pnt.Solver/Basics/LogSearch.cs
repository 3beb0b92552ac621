namespace Pnt.Solver;

/// <summary>
/// Minimizes a function of a positive number: a scan on a logarithmic grid, then golden sections about the best point.
/// The caller evaluates <see cref="Next"/> and reports the value, until the search is done.
/// </summary>
internal struct LogSearch
{
    private const double Golden = 0.3819660112501051;

    private readonly double _spacing;
    private readonly double _tolerance;
    private double _low;
    private double _high;
    private double _next;
    private double _best;
    private int _scansLeft;

    /// <summary>The ratio is that of neighbours in the scan, and the tolerance is relative.</summary>
    public LogSearch(double low, double high, double ratio, double tolerance)
    {
        _low = Math.Log(low);
        _high = Math.Log(high);
        _tolerance = tolerance;
        _scansLeft = 1 + Math.Max(1, (int)Math.Ceiling((_high - _low) / Math.Log(ratio)));
        _spacing = (_high - _low) / (_scansLeft - 1);
        _next = _best = _low;
        LeastValue = double.PositiveInfinity;
    }

    public readonly bool IsDone => _scansLeft == 0 && _high - _low <= _tolerance;

    public readonly double Next => Math.Exp(_next);

    public readonly double Best => Math.Exp(_best);

    public double LeastValue { get; private set; }

    public void Report(double value)
    {
        double loser = _next;
        if (value < LeastValue)
        {
            loser = _best;
            _best = _next;
            LeastValue = value;
        }

        if (_scansLeft == 0)
        {
            Exclude(loser);
        }
        else if (--_scansLeft == 0)
        {
            _low = Math.Max(_low, _best - _spacing);
            _high = Math.Min(_high, _best + _spacing);
        }

        if (_scansLeft > 0)
        {
            _next += _spacing;
        }
        else
        {
            double farEnd = _high - _best > _best - _low ? _high : _low;
            _next = _best + Golden * (farEnd - _best);
        }
    }

    /// <summary>The minimum cannot lie beyond a point that is worse than the best.</summary>
    private void Exclude(double point)
    {
        if (point < _best)
        {
            _low = point;
        }
        else
        {
            _high = point;
        }
    }
}
