using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// A cropped correlation of a volume with the <see cref="StencilModes"/> of a dense stencil, and its transpose, in single precision. Each
/// term is one pass down the columns and one along the rows, and only the planes of the output get them. No Fourier transform is used.
/// </summary>
internal sealed unsafe class ModalConvolution : ILinearMap
{
    // The registers that share each tap.
    private const int Block = 4;

    // A pass across the planes reads each many times, so it takes a strip of about this many values from all, which stays in cache.
    private const int Strip = 256;

    private readonly WorkerTeam _team;
    private readonly StencilModes.Mode[] _modes;
    private readonly Extent _input;
    private readonly Extent _output;
    private readonly Extent _taps;
    private readonly int _stride;
    private readonly long _planeLength;
    private readonly AlignedBuffer<float> _volume;
    private readonly AlignedBuffer<float> _modePlanes;
    private readonly WorkerScratch _scratch;
    private readonly float[] _profiles;
    private readonly StencilModes.Mode[] _reversed;

    public ModalConvolution(StencilModes modes, Extent taps, Extent output, WorkerTeam team)
    {
        _team = team;
        _modes = modes.Modes;
        _taps = taps;
        _output = output;
        _input = output + taps - 1;
        _stride = StrideOf(_input);
        _planeLength = PlaneLengthOf(_input, taps);
        _volume = new AlignedBuffer<float>(_input.Planes * _planeLength).Cleared();
        _modePlanes = new AlignedBuffer<float>(_output.Planes * _planeLength * _modes.Length).Cleared();
        _scratch = new(team.ThreadCount, 2 * _planeLength);
        _reversed = [.. _modes.Select(mode => mode with { Terms = [.. mode.Terms.Select(Reversed)] })];

        // For the transpose: by the plane that they come from, and then by mode.
        _profiles = [.. Enumerable.Range(0, taps.Planes).Reverse().SelectMany(tap => _modes.Select(mode => mode.Profile[tap]))];
        Cost = CostOf(modes, taps, output);
    }

    private enum Phase
    {
        Narrow,
        Mix,
        Forward,
        Backward,
        Gather,
    }

    public double Cost { get; }

    private int StripRows => Math.Max(Strip / _stride, 1);

    public long Bytes => _volume.Bytes + _modePlanes.Bytes + _scratch.Bytes;

    /// <summary>In cycles, as the other plans count them.</summary>
    public static double CostOf(StencilModes modes, Extent taps, Extent output) =>
        (double)output.Planes * (output.Rows + taps.Rows) * (output.Columns + taps.Columns) / Simd.SingleLanes *
        (modes.Modes.Length * taps.Planes + modes.TermCount * (taps.Rows + taps.Columns));

    public static long BytesFor(StencilModes modes, Extent taps, Extent output, WorkerTeam team) =>
        sizeof(float) * PlaneLengthOf(output + taps - 1, taps) *
        (output.Planes * (1L + modes.Modes.Length) + taps.Planes + 4 * team.ThreadCount);

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _input.Volume, output, _output.Volume);
        fixed (double* x = input, y = output)
        {
            _team.RunSingles(new PhaseJob(this, Phase.Narrow, x), _input.Planes);
            _team.RunSingles(new PhaseJob(this, Phase.Mix, null), (int)(((long)_input.Rows * _stride + Strip - 1) / Strip));
            _team.RunSingles(new PhaseJob(this, Phase.Forward, y), _output.Planes);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, _output.Volume, output, _input.Volume);
        fixed (double* y = input, x = output)
        {
            _team.RunSingles(new PhaseJob(this, Phase.Backward, y), _output.Planes);
            _team.RunSingles(new PhaseJob(this, Phase.Gather, x), Simd.DivideUp(_input.Rows, StripRows));
        }
    }

    public void Dispose()
    {
        _volume.Dispose();
        _modePlanes.Dispose();
        _scratch.Dispose();
    }

    private static int StrideOf(Extent input) => Simd.RoundUp(input.Columns, Simd.SingleLanes);

    /// <summary>With room for the transpose's rows of zeros, and for a last block. It is an odd number of cache lines.</summary>
    private static long PlaneLengthOf(Extent input, Extent taps) =>
        ((input.Rows + taps.Rows + 1L) * StrideOf(input) / (2 * Simd.Line) + Block + 1 | 1) * (2 * Simd.Line);

    private static (float[] Column, float[] Row) Reversed((float[] Column, float[] Row) term) =>
        ([.. Enumerable.Reverse(term.Column)], [.. Enumerable.Reverse(term.Row)]);

    /// <summary>
    /// target[i] = Σ taps[k] × source[i + k × step], or that added. A plane is one long line, whose padding is never read back.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Correlate<T>(ReadOnlySpan<float> taps, float* source, nint step, float* target, long length, bool adds)
        where T : unmanaged, ISingles<T>
    {
        int n = T.Count;
        fixed (float* first = taps)
        {
            for (float* end = target + length, last = first + taps.Length; target < end; source += Block * n, target += Block * n)
            {
                T a0 = default, a1 = default, a2 = default, a3 = default, b0 = default, b1 = default, b2 = default, b3 = default;
                float* tap = first, x = source;

                // Along a row, taps that lie a register apart share all their loads but one, and most of those straddle cache lines.
                for (; step == 1 && tap + 2 * n <= last; tap += n, x += n)
                {
                    for (float* pairs = tap + n; tap < pairs; tap++, x++)
                    {
                        T near = T.Broadcast(tap[0]), far = T.Broadcast(tap[n]);
                        T.AddProduct(ref a0, near, T.Load(x));
                        AddShared(ref a1, near, ref b0, far, x + n);
                        AddShared(ref a2, near, ref b1, far, x + 2 * n);
                        AddShared(ref a3, near, ref b2, far, x + 3 * n);
                        T.AddProduct(ref b3, far, T.Load(x + 4 * n));
                    }
                }

                for (; tap + 1 < last; tap += 2, x += 2 * step)
                {
                    Add(ref a0, ref a1, ref a2, ref a3, T.Broadcast(tap[0]), x);
                    Add(ref b0, ref b1, ref b2, ref b3, T.Broadcast(tap[1]), x + step);
                }

                if (tap < last)
                {
                    Add(ref a0, ref a1, ref a2, ref a3, T.Broadcast(tap[0]), x);
                }

                if (adds)
                {
                    Add(ref b0, ref b1, ref b2, ref b3, T.Broadcast(1), target);
                }

                T.Store(target, a0 + b0);
                T.Store(target + n, a1 + b1);
                T.Store(target + 2 * n, a2 + b2);
                T.Store(target + 3 * n, a3 + b3);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add<T>(ref T s0, ref T s1, ref T s2, ref T s3, T tap, float* x)
        where T : unmanaged, ISingles<T>
    {
        T.AddProduct(ref s0, tap, T.Load(x));
        T.AddProduct(ref s1, tap, T.Load(x + T.Count));
        T.AddProduct(ref s2, tap, T.Load(x + 2 * T.Count));
        T.AddProduct(ref s3, tap, T.Load(x + 3 * T.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddShared<T>(ref T first, T firstTap, ref T second, T secondTap, float* x)
        where T : unmanaged, ISingles<T>
    {
        T value = T.Load(x);
        T.AddProduct(ref first, firstTap, value);
        T.AddProduct(ref second, secondTap, value);
    }

    private void Narrow(double* source, int rows, int columns, float* target)
    {
        for (int row = 0; row < rows; row++)
        {
            Lines.Narrow(new(source + (long)row * columns, columns), new(target + (long)row * _stride, columns));
        }
    }

    private void Widen(float* source, int rows, int columns, double* target)
    {
        for (int row = 0; row < rows; row++)
        {
            Lines.Widen(new(source + (long)row * _stride, columns), new(target + (long)row * columns, columns));
        }
    }

    private float* ModePlane(int plane, int mode) => _modePlanes.Pointer + ((long)plane * _modes.Length + mode) * _planeLength;

    private void Mix<T>(int strip)
        where T : unmanaged, ISingles<T>
    {
        long start = (long)strip * Strip, length = Math.Min(Strip, (long)_input.Rows * _stride - start);
        for (int plane = 0; plane < _output.Planes; plane++)
        {
            float* source = _volume.Pointer + plane * _planeLength + start;
            for (int mode = 0; mode < _modes.Length; mode++)
            {
                Correlate<T>(_modes[mode].Profile, source, (nint)_planeLength, ModePlane(plane, mode) + start, length, adds: false);
            }
        }
    }

    private void Forward<T>(int plane, double* output, float* scratch)
        where T : unmanaged, ISingles<T>
    {
        float* down = scratch, sum = down + _planeLength;
        long length = (long)_output.Rows * _stride;
        new Span<float>(sum, (int)_planeLength).Clear();
        for (int mode = 0; mode < _modes.Length; mode++)
        {
            foreach (var (column, row) in _modes[mode].Terms)
            {
                Correlate<T>(column, ModePlane(plane, mode), _stride, down, length, adds: false);
                Correlate<T>(row, down, 1, sum, length, adds: true);
            }
        }

        Widen(sum, _output.Rows, _output.Columns, output + (long)plane * _output.Rows * _output.Columns);
    }

    /// <summary>Each row has zeros before it, and those of the next row are the zeros after it.</summary>
    private void Backward<T>(int plane, double* input, float* scratch)
        where T : unmanaged, ISingles<T>
    {
        float* padded = scratch, across = padded + _planeLength;
        new Span<float>(padded, 2 * (int)_planeLength).Clear();
        Narrow(input + (long)plane * _output.Rows * _output.Columns, _output.Rows, _output.Columns, padded + _taps.Columns - 1);
        float* live = across + (_taps.Rows - 1L) * _stride;
        for (int mode = 0; mode < _modes.Length; mode++)
        {
            float* sum = ModePlane(plane, mode);
            bool adds = false;
            foreach (var (column, row) in _reversed[mode].Terms)
            {
                Correlate<T>(row, padded, 1, live, (long)_output.Rows * _stride, adds: false);
                new Span<float>(live + (long)_output.Rows * _stride, Block * T.Count).Clear();
                Correlate<T>(column, across, _stride, sum, (long)_input.Rows * _stride, adds);
                adds = true;
            }
        }
    }

    private void Gather<T>(int strip, double* output, float* scratch)
        where T : unmanaged, ISingles<T>
    {
        int row = strip * StripRows, rows = Math.Min(StripRows, _input.Rows - row);
        for (int plane = 0; plane < _input.Planes; plane++)
        {
            int lowest = plane - _taps.Planes + 1, first = Math.Max(lowest, 0), count = Math.Min(plane, _output.Planes - 1) - first + 1;
            ReadOnlySpan<float> taps = _profiles.AsSpan((first - lowest) * _modes.Length, count * _modes.Length);
            Correlate<T>(taps, ModePlane(first, 0) + (long)row * _stride, (nint)_planeLength, scratch, (long)rows * _stride, adds: false);
            Widen(scratch, rows, _input.Columns, output + ((long)plane * _input.Rows + row) * _input.Columns);
        }
    }

    private readonly struct PhaseJob(ModalConvolution owner, Phase phase, double* values) : ISinglesJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            float* scratch = (float*)owner._scratch[worker];
            var (_, rows, columns) = owner._input;
            switch (phase)
            {
                case Phase.Narrow:
                    owner.Narrow(values + (long)chunk * rows * columns, rows, columns, owner._volume.Pointer + chunk * owner._planeLength);
                    break;
                case Phase.Mix:
                    owner.Mix<T>(chunk);
                    break;
                case Phase.Forward:
                    owner.Forward<T>(chunk, values, scratch);
                    break;
                case Phase.Backward:
                    owner.Backward<T>(chunk, values, scratch);
                    break;
                default:
                    owner.Gather<T>(chunk, values, scratch);
                    break;
            }
        }
    }
}
