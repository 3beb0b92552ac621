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
        (_low, _high, _tolerance) = (Math.Log(low), Math.Log(high), tolerance);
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
        bool isBetter = value < LeastValue;
        if (_scansLeft == 0)
        {
            double worse = isBetter ? _best : _next;
            (_low, _high) = (isBetter ? _next : _best) > worse ? (worse, _high) : (_low, worse);
        }

        (_best, LeastValue) = isBetter ? (_next, value) : (_best, LeastValue);
        if (_scansLeft > 0 && --_scansLeft == 0)
        {
            (_low, _high) = (Math.Max(_low, _best - _spacing), Math.Min(_high, _best + _spacing));
        }

        _next = _scansLeft > 0 ? _next + _spacing : _best + Golden * (_high - _best > _best - _low ? _high - _best : _low - _best);
    }
}
