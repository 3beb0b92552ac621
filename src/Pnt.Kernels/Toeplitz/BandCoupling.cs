using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// A filter on a plane torus, from the band below a frame to the band beside it. Both are thin, so the transform across the first is a
/// direct sum and the torus is never stored: each group of frequencies is made, filtered and cut in cache.
/// </summary>
/// <remarks>Each band is stored with its short axis last, as <see cref="BandSolver"/> has it.</remarks>
internal sealed unsafe class BandCoupling : IDisposable
{
    // Columns that share each load of a twiddle.
    private const int Block = 4;

    private readonly WorkerTeam _team;
    private readonly Extent _period;
    private readonly Extent _output;
    private readonly int _width;
    private readonly int _pairs;
    private readonly LaneTransform _alongRows;
    private readonly ColumnSpectra _spectra;
    private readonly AlignedBuffer<double> _twiddles;
    private readonly AlignedBuffer<double> _folded;
    private readonly WorkerScratch _scratch;

    public BandCoupling(Extent period, Extent frame, WorkerTeam team)
    {
        _team = team;
        _period = period;
        _output = new(1, period.Rows, period.Columns - frame.Columns);
        _width = period.Rows - frame.Rows;
        _pairs = (_width + 1) / 2;
        _alongRows = new(period.Columns);
        _spectra = new(1, _output.Columns, period.Rows);
        _twiddles = new((long)_spectra.GroupCount * (_pairs + 1) * ColumnSpectra.Element);
        _folded = new AlignedBuffer<double>(2L * _pairs * Simd.RoundUp(period.Columns, Block)).Cleared();
        _scratch = new(team.ThreadCount, ScratchLength(period));
        FindTwiddles(centre: frame.Rows + (_width - 1) / 2.0);
    }

    public static double CostOf(Extent period, Extent frame) => ColumnSpectra.GroupsFor(period.Rows) *
        (2 * LaneTransform.CostOf(period.Columns) + 0.7 * period.Columns * (period.Rows - frame.Rows));

    public static long MostBytes(Extent period, Extent frame, WorkerTeam team) =>
        Torus.MostBytes(period with { Columns = 1 }, period with { Columns = period.Columns - frame.Columns }, team) + sizeof(double) *
        ((period.Rows - frame.Rows + 3L) * (period.Rows + period.Columns + ColumnSpectra.Element) +
            team.ThreadCount * ScratchLength(period));

    /// <summary>The symbol is laid out as that of a <see cref="Torus"/> of the same period.</summary>
    public void Multiply(ReadOnlySpan<double> symbol, ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Length(symbol, Torus.SymbolLengthOf(_period));
        Require.Product(input, (long)_period.Columns * _width, output, _output.Volume);
        fixed (double* table = symbol, x = input, y = output)
        {
            Fold(x);
            _team.Run(new GroupJob(this, table), _spectra.GroupCount);
            _team.Run(new StripJob(this, y), ColumnSpectra.StripsFor(_output));
        }
    }

    public void Dispose()
    {
        _spectra.Dispose();
        _twiddles.Dispose();
        _folded.Dispose();
        _scratch.Dispose();
    }

    private static long ScratchLength(Extent period) =>
        (Math.Max(period.Rows, period.Columns) + (long)Block + ColumnSpectra.Element) * ColumnSpectra.Element;

    /// <summary>The transform across the band, about its centre, for a block of columns.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Across<T>(double* folded, int pairs, double* twiddles, double* target)
        where T : unmanaged, ILanes<T>
    {
        T re0 = default, im0 = default, re1 = default, im1 = default, re2 = default, im2 = default, re3 = default, im3 = default;
        for (double* end = folded + 2 * Block * pairs; folded < end; folded += 2 * Block, twiddles += 2 * T.Count)
        {
            T cos = T.Load(twiddles), sin = T.Load(twiddles + T.Count);
            T.AddProduct(ref re0, cos, T.Broadcast(folded[0]));
            T.AddProduct(ref im0, sin, T.Broadcast(folded[1]));
            T.AddProduct(ref re1, cos, T.Broadcast(folded[2]));
            T.AddProduct(ref im1, sin, T.Broadcast(folded[3]));
            T.AddProduct(ref re2, cos, T.Broadcast(folded[4]));
            T.AddProduct(ref im2, sin, T.Broadcast(folded[5]));
            T.AddProduct(ref re3, cos, T.Broadcast(folded[6]));
            T.AddProduct(ref im3, sin, T.Broadcast(folded[7]));
        }

        new ComplexLanes<T>(re0, im0).Store(target);
        new ComplexLanes<T>(re1, im1).Store(target + 2 * T.Count);
        new ComplexLanes<T>(re2, im2).Store(target + 4 * T.Count);
        new ComplexLanes<T>(re3, im3).Store(target + 6 * T.Count);
    }

    /// <summary>For each group: the cosine and sine at each pair's distance from the centre, and then the centre's scaled phase.</summary>
    private void FindTwiddles(double centre)
    {
        int lanes = Simd.Lanes;
        for (int frequency = 0; frequency < _spectra.GroupCount * lanes; frequency++)
        {
            double turn = 2.0 * frequency / _period.Rows;
            double* entry = _twiddles.Pointer + (long)(frequency / lanes) * (_pairs + 1) * 2 * lanes + frequency % lanes;
            for (int pair = 0; pair < _pairs; pair++, entry += 2 * lanes)
            {
                (entry[lanes], entry[0]) = double.SinCosPi(turn * ((_width - 1) / 2.0 - pair));
            }

            var (sin, cos) = double.SinCosPi(-turn * centre);
            entry[0] = cos / _period.Volume;
            entry[lanes] = sin / _period.Volume;
        }
    }

    /// <summary>Rows at equal distances from the centre share their twiddles, so their sum and their difference halve the work.</summary>
    private void Fold(double* input)
    {
        double* folded = _folded.Pointer;
        for (int column = 0; column < _period.Columns; column++, input += _width)
        {
            double* target = folded + (long)(column / Block) * 2 * Block * _pairs + 2 * (column % Block);
            for (int low = 0, high = _width - 1; low <= high; low++, high--, target += 2 * Block)
            {
                target[0] = low == high ? input[low] : input[low] + input[high];
                target[1] = input[low] - input[high];
            }
        }
    }

    private void FilterGroup<T>(int group, double* symbol, double* line)
        where T : unmanaged, ILanes<T>
    {
        int element = 2 * T.Count, columns = _period.Columns;
        double* twiddles = _twiddles.Pointer + (long)group * (_pairs + 1) * element;
        double* folded = _folded.Pointer;
        symbol += (long)group * columns * T.Count;
        for (int column = 0; column < columns; column += Block)
        {
            Prefetch.Lines(symbol + (long)column * T.Count, T.Count, Block);
            Across<T>(folded + 2L * column * _pairs, _pairs, twiddles, line + (long)column * element);
        }

        _alongRows.Forward<T>(line, element);
        for (double* z = line, end = line + (long)columns * element; z < end; z += element, symbol += T.Count)
        {
            (T.Load(symbol) * ComplexLanes<T>.Load(z)).Store(z);
        }

        _alongRows.Inverse<T>(line, element);
        var phase = ComplexLanes<T>.Load(twiddles + _pairs * element);
        double* source = line + (long)(columns - _output.Columns) * element;
        double* target = _spectra.Line(group, 0);
        for (int column = 0; column < Simd.RoundUp(_output.Columns, element); column++, source += element, target += element)
        {
            (column < _output.Columns ? default(ComplexLanes<T>).PlusProduct(phase, ComplexLanes<T>.Load(source)) : default).Store(target);
        }
    }

    private readonly struct GroupJob(BandCoupling coupling, double* symbol) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => coupling.FilterGroup<T>(chunk, symbol, coupling._scratch[worker]);
    }

    private readonly struct StripJob(BandCoupling coupling, double* output) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> =>
            coupling._spectra.Synthesize<T>(chunk, output, coupling._output, coupling._output.Volume, coupling._scratch[worker]);
    }
}
