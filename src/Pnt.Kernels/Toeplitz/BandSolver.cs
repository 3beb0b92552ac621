using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// Inverts a torus's filter K within a band that goes all the way round. The band is periodic along its length, so K is one small
/// Hermitian Toeplitz matrix for each frequency, in each lane. Durbin's recursion finds its prediction filter a, and then
/// K⁻¹ = (L(a) L(a)ᴴ − L(ã) L(ã)ᴴ) / E, with L lower triangular Toeplitz and ã the reverse of a (Gohberg and Semencul, 1972).
/// </summary>
/// <remarks>A band is stored with its short axis last.</remarks>
internal sealed unsafe class BandSolver : IDisposable
{
    private readonly WorkerTeam _team;
    private readonly ColumnSpectra _spectra;
    private readonly LaneTransform _alongPlanes;
    private readonly AlignedBuffer<double> _factors;
    private readonly WorkerScratch _scratch;

    /// <summary>The shape's planes and rows are whole periods, and its columns are the band's width.</summary>
    public BandSolver(Extent shape, WorkerTeam team)
    {
        _team = team;
        Shape = shape;
        _spectra = new(shape.Planes, shape.Columns, shape.Rows);
        _alongPlanes = new(shape.Planes);
        _factors = new(FactorsLength(shape));
        _scratch = new(team.ThreadCount, ScratchLength(shape));
    }

    private enum Phase
    {
        Analyse,
        Factor,
        Solve,
        Synthesize,
    }

    public Extent Shape { get; }

    public static double CostOf(Extent shape) => 2 * ColumnSpectra.StripsFor(shape) * LaneTransform.CostOf(shape.Rows) +
        (double)ColumnSpectra.GroupsFor(shape.Rows) * shape.Planes * shape.Columns * (5.0 * shape.Columns + 20);

    public static long MostBytes(Extent shape, WorkerTeam team) =>
        Torus.MostBytes(shape, shape, team) + sizeof(double) * (FactorsLength(shape) + team.ThreadCount * ScratchLength(shape));

    /// <summary>Takes the filter's kernel at the lags from 0 to the width across the band, and at all lags along it.</summary>
    public void Factor(Span<double> lags) => Run(Phase.Factor, lags);

    /// <summary>Replaces the values by K⁻¹ times them.</summary>
    public void Solve(Span<double> values) => Run(Phase.Solve, values);

    public void Dispose()
    {
        _spectra.Dispose();
        _factors.Dispose();
        _scratch.Dispose();
    }

    // For each frequency: a and ã in pairs, and then 1 / E.
    private static long FactorStride(Extent shape) => (2L * shape.Columns + 1) * ColumnSpectra.Element;

    private static long FactorsLength(Extent shape) => ColumnSpectra.GroupsFor(shape.Rows) * (long)shape.Planes * FactorStride(shape);

    private static long ScratchLength(Extent shape) =>
        Math.Max(shape.Rows + ColumnSpectra.Element, 2L * shape.Columns) * ColumnSpectra.Element;

    private static void Durbin<T>(double* lags, int width, double* factors, double scale)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count, pair = 2 * element;
        T error = T.Load(lags);
        new ComplexLanes<T>(T.Broadcast(1), default).Store(factors);
        for (int order = 1; order < width; order++)
        {
            ComplexLanes<T> miss = default;
            for (int j = 0; j < order; j++)
            {
                miss = miss.PlusProduct(ComplexLanes<T>.Load(lags + (order - j) * element), ComplexLanes<T>.Load(factors + j * pair));
            }

            ComplexLanes<T> reflection = T.Broadcast(-1) / error * miss;
            default(ComplexLanes<T>).Store(factors + order * pair);
            for (int low = 0, high = order; low <= high; low++, high--)
            {
                var first = ComplexLanes<T>.Load(factors + low * pair);
                var second = ComplexLanes<T>.Load(factors + high * pair);
                first.PlusProduct(reflection, second.Conjugate).Store(factors + low * pair);
                second.PlusProduct(reflection, first.Conjugate).Store(factors + high * pair);
            }

            error *= T.Broadcast(1) - T.MultiplyAdd(reflection.Re, reflection.Re, reflection.Im * reflection.Im);
        }

        default(ComplexLanes<T>).Store(factors + element);
        for (int j = 1; j < width; j++)
        {
            ComplexLanes<T>.Load(factors + (width - j) * pair).Conjugate.Store(factors + j * pair + element);
        }

        T.Store(factors + width * pair, T.Broadcast(scale) / error);
    }

    /// <summary>The halves are f = L(a)ᴴ r and g = L(ã)ᴴ r, in pairs. Each sum has its own register, to hide the latency.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Correlate<T>(double* factors, double* values, int width, double* halves)
        where T : unmanaged, ILanes<T>
    {
        int n = T.Count;
        for (double* first = values, end = values + width * 2 * n; first < end; first += 2 * n, halves += 4 * n)
        {
            T rr = default, ii = default, ri = default, ir = default, sr = default, ti = default, si = default, tr = default;
            for (double* a = factors, r = first; r < end; a += 4 * n, r += 2 * n)
            {
                T re = T.Load(r), im = T.Load(r + n);
                T aRe = T.Load(a), aIm = T.Load(a + n), bRe = T.Load(a + 2 * n), bIm = T.Load(a + 3 * n);
                T.AddProduct(ref rr, aRe, re);
                T.AddProduct(ref ii, aIm, im);
                T.AddProduct(ref ri, aRe, im);
                T.AddProduct(ref ir, aIm, re);
                T.AddProduct(ref sr, bRe, re);
                T.AddProduct(ref ti, bIm, im);
                T.AddProduct(ref si, bRe, im);
                T.AddProduct(ref tr, bIm, re);
            }

            T.Store(halves, rr + ii);
            T.Store(halves + n, ri - ir);
            T.Store(halves + 2 * n, sr + ti);
            T.Store(halves + 3 * n, si - tr);
        }
    }

    /// <summary>values = (L(a) f − L(ã) g) / E.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Convolve<T>(double* factors, double* halves, int width, double* values)
        where T : unmanaged, ILanes<T>
    {
        int n = T.Count;
        T scale = T.Load(factors + width * 4 * n);
        for (double* last = halves, end = halves + width * 4 * n; last < end; last += 4 * n, values += 2 * n)
        {
            T rr = default, ii = default, ri = default, ir = default, sr = default, ti = default, si = default, tr = default;
            for (double* a = factors, f = last; f >= halves; a += 4 * n, f -= 4 * n)
            {
                T aRe = T.Load(a), aIm = T.Load(a + n), fRe = T.Load(f), fIm = T.Load(f + n);
                T.AddProduct(ref rr, aRe, fRe);
                T.AddProduct(ref ii, aIm, fIm);
                T.AddProduct(ref ri, aRe, fIm);
                T.AddProduct(ref ir, aIm, fRe);
                T bRe = T.Load(a + 2 * n), bIm = T.Load(a + 3 * n), gRe = T.Load(f + 2 * n), gIm = T.Load(f + 3 * n);
                T.AddProduct(ref sr, bRe, gRe);
                T.AddProduct(ref ti, bIm, gIm);
                T.AddProduct(ref si, bRe, gIm);
                T.AddProduct(ref tr, bIm, gRe);
            }

            T.Store(values, scale * (rr - ii - (sr - ti)));
            T.Store(values + n, scale * (ri + ir - (si + tr)));
        }
    }

    private void Run(Phase phase, Span<double> band)
    {
        Require.Length(band, Shape.Volume);
        fixed (double* values = band)
        {
            _team.Run(new PhaseJob(this, Phase.Analyse, values), ColumnSpectra.StripsFor(Shape));
            _team.Run(new PhaseJob(this, phase, values), _spectra.GroupCount);
            if (phase == Phase.Solve)
            {
                _team.Run(new PhaseJob(this, Phase.Synthesize, values), ColumnSpectra.StripsFor(Shape));
            }
        }
    }

    private void RunGroup<T>(int group, Phase phase, double* scratch)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count, width = Shape.Columns;
        double* lines = _spectra.Line(group, 0);
        nint stride = (nint)(_spectra.Line(group, 1) - lines);
        for (int column = 0; column < width && Shape.Planes > 1; column++)
        {
            _alongPlanes.Forward<T>(lines + column * element, stride);
        }

        for (int plane = 0; plane < Shape.Planes; plane++)
        {
            double* factors = _factors.Pointer + ((long)group * Shape.Planes + plane) * FactorStride(Shape);
            if (phase == Phase.Factor)
            {
                // The analysis doubles the lags and the values alike.
                Durbin<T>(lines + plane * stride, width, factors, 1.0 / Shape.Planes / Shape.Rows);
            }
            else
            {
                Correlate<T>(factors, lines + plane * stride, width, scratch);
                Convolve<T>(factors, scratch, width, lines + plane * stride);
            }
        }

        for (int column = 0; column < width && Shape.Planes > 1 && phase == Phase.Solve; column++)
        {
            _alongPlanes.Inverse<T>(lines + column * element, stride);
        }
    }

    private readonly struct PhaseJob(BandSolver band, Phase phase, double* values) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            double* scratch = band._scratch[worker];
            switch (phase)
            {
                case Phase.Analyse:
                    band._spectra.Analyse<T>(chunk, values, band.Shape, band.Shape.Volume, scratch);
                    break;
                case Phase.Synthesize:
                    band._spectra.Synthesize<T>(chunk, values, band.Shape, band.Shape.Volume, scratch);
                    break;
                default:
                    band.RunGroup<T>(chunk, phase, scratch);
                    break;
            }
        }
    }
}
