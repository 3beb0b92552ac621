namespace Pnt.Kernels;

/// <summary>
/// Solves T z = b, where T is the part of a torus's covariance C for the points that were measured: a frame, less any holes. With
/// K = C⁻¹, it finds the values u at the other points that make z = K (b + u) vanish there, by conjugate gradients.
/// </summary>
internal sealed class RingSolver : IDisposable
{
    // The residual, the direction, its image, and u.
    private const int SlotVectors = 4;

    // A filter reads and writes its volume, its spectra and its symbol.
    private const double MemoryPasses = 3;

    private readonly Torus _torus;
    private readonly Extent _frame;
    private readonly Ring _ring;
    private readonly AlignedBuffer<double> _inverse;
    private readonly AlignedBuffer<double> _field;
    private readonly AlignedBuffer<double> _image;
    private readonly AlignedBuffer<int> _indices;
    private readonly AlignedBuffer<double> _slots;
    private readonly double _filterCost;
    private readonly double _bandCost;
    private readonly double _couplingCost;
    private int _count;
    private double _diagonal;
    private bool _isFactored;

    /// <summary>The torus must have room for its whole period, and stays the caller's.</summary>
    public RingSolver(Torus torus, Extent frame, int mostHoles)
    {
        _torus = torus;
        _frame = frame;
        _ring = new(torus, frame);
        _inverse = new(torus.SymbolLength);
        _field = new(torus.Period.Volume);
        _image = new(torus.Period.Volume);
        _indices = new((long)_ring.Count + mostHoles);
        _slots = new(SlotVectors * _indices.Length);
        _ring.List(_indices.Span);
        _count = _ring.Count;
        _filterCost = Torus.CostOf(torus.Period, torus.Period) + MemoryPasses * torus.Period.Volume;
        _bandCost = Ring.CostOf(torus.Period, frame) + 8.0 * _count;
        _couplingCost = _ring.SolvesAlone ? TwoBands.CostOf(torus.Period, frame) : 0;
    }

    /// <summary>The steps of the latest solve.</summary>
    public int Steps { get; private set; }

    /// <summary>The symbol of K.</summary>
    public ReadOnlySpan<double> Inverse => _inverse.Span;

    /// <summary>A value for each point of the torus, which is free between solves.</summary>
    public Span<double> Scratch => _image.Span;

    /// <summary>Room for a symbol. A covariance must be set after it has been used.</summary>
    public Span<double> SymbolScratch => _inverse.Span;

    private bool IsRingAlone => _ring.SolvesAlone && _count == _ring.Count;

    public static long MostBytes(Extent period, Extent frame, long mostHoles, WorkerTeam team) =>
        Ring.MostBytes(period, frame, team) + sizeof(double) * (Torus.SymbolLengthOf(period) + 2 * period.Volume) +
        (SlotVectors * sizeof(double) + sizeof(int)) * (period.Volume - frame.Volume + mostHoles);

    /// <summary>The rough cost of a solve to a tolerance, with the holes that it has.</summary>
    public double CostOf(double tolerance)
    {
        const double StepsPerDigit = 5;
        double steps = -StepsPerDigit * Math.Log10(tolerance);
        return _count == 0 ? _filterCost
            : IsRingAlone ? 2 * _filterCost + steps / 2 * (_bandCost + _couplingCost)
            : 2 * _filterCost + steps * (_bandCost + _filterCost);
    }

    /// <summary>Sets C = I + factor × the covariance that has this symbol.</summary>
    public void SetCovariance(double factor, ReadOnlySpan<double> symbol)
    {
        Symbols.ShiftedInverse(factor, symbol, _inverse.Span);
        _isFactored = false;
    }

    public void ClearHoles() => _count = _ring.Count;

    /// <summary>Marks a point by its index in the frame. Returns false if there is no room for more.</summary>
    public bool TryAddHole(int index)
    {
        if (_count == _indices.Length)
        {
            return false;
        }

        var (line, column) = Math.DivRem(index, _frame.Columns);
        _indices.Span[_count++] = StartOfLine(line) + column;
        return true;
    }

    /// <summary>
    /// Replaces b, which is 0 in the holes, by z. The tolerance is for the error of u, in K's norm, as a share of √(bᵀT⁻¹b).
    /// </summary>
    public void Solve(Span<double> values, double tolerance, int mostSteps)
    {
        Require.Length(values, _frame.Volume);
        Steps = 0;
        if (_count == 0)
        {
            _torus.Filter(Inverse, values, _frame, values, _frame);
            return;
        }

        Factor();
        _torus.Filter(Inverse, values, _frame, _image.Span, _torus.Period);
        Span<double> unknown = FindUnmeasured(OverlapWithImage(values), tolerance, mostSteps);
        for (int line = 0; line < _frame.Planes * _frame.Rows; line++)
        {
            values.Slice(line * _frame.Columns, _frame.Columns).CopyTo(_image.Slice(StartOfLine(line), _frame.Columns));
        }

        Scatter(unknown, _image.Span);
        _torus.Filter(Inverse, _image.Span, _torus.Period, values, _frame);
    }

    /// <summary>
    /// Replaces a field in the scratch by K u, where u is 0 on the measured points and K u cancels the field on the others.
    /// </summary>
    public void SolveUnmeasured(double tolerance, int mostSteps)
    {
        Steps = 0;

        // For a field with the covariance K, the steps take one from the energy for each unmeasured point.
        Span<double> unknown = FindUnmeasured(energy: 2.0 * _count, tolerance, mostSteps);
        Scatter(unknown, _image.Cleared().Span);
        _torus.Filter(Inverse, _image.Span, _torus.Period, _image.Span, _torus.Period);
    }

    /// <summary>Does the work that a new covariance needs. It spoils the scratch.</summary>
    public void Factor()
    {
        if (!_isFactored)
        {
            _torus.CopyKernel(Inverse, _image.Span);
            _diagonal = _image.Span[0];
            _ring.Factor(Inverse, _image.Span);
            _isFactored = true;
        }
    }

    public void Dispose()
    {
        _ring.Dispose();
        _inverse.Dispose();
        _field.Dispose();
        _image.Dispose();
        _indices.Dispose();
        _slots.Dispose();
    }

    private int StartOfLine(int line) => (line / _frame.Rows * _torus.Period.Rows + line % _frame.Rows) * _torus.Period.Columns;

    private Span<double> Slots(int vector) => _slots.Slice((long)vector * _count, _count);

    /// <summary>The image holds K b on entry, and the energy is bᵀK b. Each step lowers that towards bᵀT⁻¹b.</summary>
    private Span<double> FindUnmeasured(double energy, double tolerance, int mostSteps)
    {
        WorkerTeam team = _torus.Team;
        Span<double> residual = Slots(0), direction = Slots(1), work = Slots(2), unknown = Slots(3);
        GatherImage(residual);
        if (IsRingAlone)
        {
            Steps = _ring.Solve(Inverse, residual, unknown, energy, tolerance * tolerance, mostSteps);
            return unknown;
        }

        _field.Cleared();
        direction.Clear();
        unknown.Clear();
        for (double previous = double.PositiveInfinity; Steps < mostSteps; Steps++)
        {
            _ring.Precondition(residual[.._ring.Count], work[.._ring.Count]);
            VectorPasses.Scale(team, 1 / _diagonal, residual[_ring.Count..], work[_ring.Count..]);
            double size = VectorPasses.Dot(team, residual, work);
            if (!(size > tolerance * tolerance * energy))
            {
                break;
            }

            VectorPasses.Combine(team, -1, work, size / previous, direction, direction);
            Scatter(direction, _field.Span);
            _torus.Filter(Inverse, _field.Span, _torus.Period, _image.Span, _torus.Period);
            GatherImage(work);
            double length = size / VectorPasses.Dot(team, direction, work);
            if (!(length > 0 && double.IsFinite(length)))
            {
                break;
            }

            VectorPasses.Combine(team, length, direction, 1, unknown, unknown);
            VectorPasses.Combine(team, length, work, 1, residual, residual);
            energy -= length * size;
            previous = size;
        }

        return unknown;
    }

    private void Scatter(ReadOnlySpan<double> values, Span<double> field)
    {
        ReadOnlySpan<int> indices = _indices.Span;
        for (int slot = 0; slot < values.Length; slot++)
        {
            field[indices[slot]] = values[slot];
        }
    }

    private void GatherImage(Span<double> values)
    {
        ReadOnlySpan<int> indices = _indices.Span;
        ReadOnlySpan<double> image = _image.Span;
        for (int slot = 0; slot < values.Length; slot++)
        {
            values[slot] = image[indices[slot]];
        }
    }

    private double OverlapWithImage(ReadOnlySpan<double> values)
    {
        double product = 0;
        for (int line = 0; line < _frame.Planes * _frame.Rows; line++)
        {
            product += Lines.Dot(_image.Slice(StartOfLine(line), _frame.Columns), values.Slice(line * _frame.Columns, _frame.Columns));
        }

        return product;
    }
}
