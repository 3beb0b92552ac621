using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// Shrinks the cosine transforms of a picture's 8 × 8 patches at every second row and column, and takes their weighted mean. The picture
/// is mirrored past its edges. A row is stored as its even columns and then its odd ones, so that neighbouring patches fill the lanes.
/// Patches in a row share their transforms down the columns.
/// </summary>
internal sealed unsafe class PatchShrinker : IDisposable
{
    private const int Side = Cosines.Length, Size = GainNetwork.Size;

    // The patches that reach a pixel along one axis, less one.
    private const int Spare = Side / 2 - 1;

    // A band repeats the three rows of patches that reach across its edge.
    private const int BandRows = 64;

    // A guide's patch that is weaker than this, in squared units, predicts little.
    private const float GuideFloor = 6;

    // Squares of this must not overflow.
    private const double Largest = 1e15;

    private readonly WorkerTeam _team;
    private readonly int _rows;
    private readonly int _columns;
    private readonly int _patches;
    private readonly int _half;
    private readonly int[] _columnSources;
    private readonly WorkerScratch _scratch;

    public PatchShrinker(int rows, int columns, WorkerTeam team)
    {
        _team = team;
        _rows = rows;
        _columns = columns;
        _patches = PatchesFor(columns);
        _half = _patches + Simd.SingleLanes;
        _columnSources = Extension.Reflect.Sources(-2 * Spare - 1, 2 * _half + 1, columns);
        _scratch = new(team.WorkersFor(Simd.DivideUp(rows, BandRows)), ScratchLength(columns));
    }

    public static long MostBytes(int columns, WorkerTeam team) => sizeof(double) * team.ThreadCount * ScratchLength(columns);

    /// <summary>
    /// With a guide, each patch first loses the multiple of the guide's that fits it best, and gets that back unshrunk. The context is the
    /// network's; past its first value it is the share of each coefficient that the data determine, less ½.
    /// </summary>
    public void Shrink(
        PatchRound round, ReadOnlySpan<double> context, ReadOnlySpan<double> input, ReadOnlySpan<double> guide, Span<double> output)
    {
        Require.Product(input, (long)_rows * _columns, output, (long)_rows * _columns);
        Require.Length(guide, guide.IsEmpty ? 0 : input.Length);
        float* settings = stackalloc float[GainNetwork.Hidden + Size];
        round.Network.FindBias(context, new(settings, GainNetwork.Hidden));
        for (int i = 0; i < Size; i++)
        {
            settings[GainNetwork.Hidden + i] = (float)(context[i] + 0.5);
        }

        fixed (double* x = input, leader = guide, y = output)
        {
            _team.RunSingles(new BandJob(this, round, settings, x, leader, y), Simd.DivideUp(_rows, BandRows));
        }
    }

    public void Dispose() => _scratch.Dispose();

    private static int PatchesFor(int columns) => Simd.RoundUp(columns / 2 + 1 + Spare, GainNetwork.Block * Simd.SingleLanes);

    /// <summary>In doubles.</summary>
    private static long ScratchLength(int columns) => new Work(null, PatchesFor(columns) + Simd.SingleLanes).Length / 2;

    /// <summary>A worker's memory. Rows of the picture and of its sums are kept in rings of eight.</summary>
    private readonly struct Work(float* start, long half)
    {
        private static int BlockLength => Size * GainNetwork.Block * Simd.SingleLanes;

        /// <summary>For the picture and then the guide. The first six rows come twice, so that any eight are in order.</summary>
        public float* Rows(int picture) => start + picture * (2 * Side - 2) * 2 * half;

        /// <summary>The transforms down the columns.</summary>
        public float* Spectra(int picture) => Rows(2) + picture * Side * 2 * half;

        /// <summary>For each frequency down and each column of a patch, the weighted values of a row of patches.</summary>
        public float* Shrunk => Spectra(2);

        public float* Weights => Shrunk + Size * half;

        public float* Sums => Weights + half;

        public float* Cover => Sums + Side * 2 * half;

        public float* Coefficients(int picture) => Cover + Side * half + picture * BlockLength;

        public float* Network => Coefficients(2);

        public long Length => Network + GainNetwork.ScratchLength - start;
    }

    private readonly struct BandJob(PatchShrinker owner, PatchRound round, float* settings, double* input, double* guide, double* output)
        : ISinglesJob
    {
        private int Half => owner._half;

        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ISingles<T>
        {
            Work work = new((float*)owner._scratch[worker], Half);
            int first = chunk * BandRows, end = Math.Min(first + BandRows, owner._rows);
            int top = first - 2 * Spare - round.RowShift;

            // Singles keep more digits of what is left, and a level changes no gain.
            long origin = (long)first * owner._columns;
            new Span<float>(work.Sums, 3 * Side * Half).Clear();
            for (int step = -2 * Spare; top + step < end; step += 2)
            {
                int ring = step & (Side - 1);
                for (int row = step + 2 * Spare; row < step + Side; row++)
                {
                    Load(input, input[origin], top + row, work.Rows(0), row % Side);
                    Load(guide, guide is null ? 0 : guide[origin], top + row, work.Rows(1), row % Side);
                }

                if (step >= 0)
                {
                    ShrinkRow<T>(work, ring);
                    AddRow<T>(work, ring);
                    Emit<T>(work, ring, top + step >= first ? top + step : -1, input[origin]);
                    Emit<T>(work, ring + 1, top + step + 1 >= first && top + step + 1 < end ? top + step + 1 : -1, input[origin]);
                }
            }
        }

        private void Load(double* picture, double level, int row, float* rows, int ring)
        {
            if (picture is null)
            {
                return;
            }

            double* source = picture + (long)Extension.Reflect.Source(row, owner._rows) * owner._columns;
            float* target = rows + ring * 2 * Half;
            double scale = 1 / round.Unit;
            fixed (int* columns = &owner._columnSources[1 - round.ColumnShift])
            {
                for (int pair = 0, half = Half; pair < half; pair++)
                {
                    target[pair] = (float)double.ClampNative((source[columns[2 * pair]] - level) * scale, -Largest, Largest);
                    target[half + pair] = (float)double.ClampNative((source[columns[2 * pair + 1]] - level) * scale, -Largest, Largest);
                }
            }

            if (ring < Side - 2)
            {
                new Span<float>(target, 2 * Half).CopyTo(new(target + Side * 2 * Half, 2 * Half));
            }
        }

        private void ShrinkRow<T>(in Work work, int ring)
            where T : unmanaged, ISingles<T>
        {
            int width = GainNetwork.Block * T.Count, pictures = guide is null ? 1 : 2;
            for (int picture = 0; picture < pictures; picture++)
            {
                TransformDown<T>(work.Rows(picture) + ring * 2 * Half, work.Spectra(picture), 2 * Half);
            }

            for (int patch = 0; patch < owner._patches; patch += width)
            {
                for (int picture = 0; picture < pictures; picture++)
                {
                    TransformAcross<T>(work.Spectra(picture) + patch, Half, work.Coefficients(picture));
                }

                if (guide is not null)
                {
                    SubtractGuide<T>(work.Coefficients(0), work.Coefficients(1), settings + GainNetwork.Hidden);
                }

                round.Network.Shrink<T>(work.Coefficients(0), settings, work.Weights + patch, work.Network);
                Restore<T>(
                    work.Coefficients(0), guide is null ? null : work.Coefficients(1), work.Weights + patch, work.Shrunk + patch, Half);
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static void TransformDown<T>(float* rows, float* spectra, int length)
            where T : unmanaged, ISingles<T>
        {
            for (int column = 0; column < length; column += T.Count)
            {
                Cosines.Forward<T>(rows + column, 2 * length, length, spectra + column, length);
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static void TransformAcross<T>(float* spectra, int half, float* coefficients)
            where T : unmanaged, ISingles<T>
        {
            int width = GainNetwork.Block * T.Count;
            for (int down = 0; down < Side; down++, spectra += 2 * half, coefficients += Side * width)
            {
                for (int lane = 0; lane < width; lane += T.Count)
                {
                    Cosines.Forward<T>(spectra + lane, 1, half, coefficients + lane, width);
                }
            }
        }

        /// <summary>Leaves what was taken in the place of the guide's coefficients.</summary>
        private static void SubtractGuide<T>(float* own, float* leader, float* shares)
            where T : unmanaged, ISingles<T>
        {
            int width = GainNetwork.Block * T.Count;
            for (int lane = 0; lane < width; lane += T.Count)
            {
                T cross = default, square = T.Broadcast(GuideFloor);
                for (int coefficient = 1, i = width + lane; coefficient < Size; coefficient++, i += width)
                {
                    T weighted = T.Broadcast(shares[coefficient]) * T.Load(leader + i);
                    T.AddProduct(ref cross, weighted, T.Load(own + i));
                    T.AddProduct(ref square, weighted, T.Load(leader + i));
                }

                T factor = cross / square;
                T.Store(leader + lane, default);
                for (int i = width + lane; i < Size * width; i += width)
                {
                    T part = factor * T.Load(leader + i);
                    T.Store(leader + i, part);
                    T.Store(own + i, T.Load(own + i) - part);
                }
            }
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static void Restore<T>(float* coefficients, float* taken, float* weights, float* shrunk, int half)
            where T : unmanaged, ISingles<T>
        {
            int width = GainNetwork.Block * T.Count;
            for (int lane = 0; lane < width; lane += T.Count)
            {
                T weight = T.Load(weights + lane);
                for (int i = lane; i < Size * width; i += width)
                {
                    T.Store(coefficients + i, weight * (T.Load(coefficients + i) + (taken is null ? default : T.Load(taken + i))));
                }

                for (int down = 0; down < Side; down++)
                {
                    Cosines.Inverse<T>(coefficients + down * Side * width + lane, width, shrunk + down * Side * half + lane, half);
                }
            }
        }

        /// <summary>The four patches that reach a pair of columns.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static T Overlap<T>(float* first, int stride)
            where T : unmanaged, ISingles<T> =>
            T.Load(first + 3) + T.Load(first + stride + 2) + (T.Load(first + 2 * stride + 1) + T.Load(first + 3 * stride));

        /// <summary>The sums begin at the first pair of columns that has all its patches.</summary>
        [MethodImpl(MethodImplOptions.NoInlining)]
        private void AddRow<T>(in Work work, int ring)
            where T : unmanaged, ISingles<T>
        {
            int half = Half;
            float* column = work.Network, values = column + Side * T.Count, shrunk = work.Shrunk, sums = work.Sums, cover = work.Cover;
            for (int pair = 0; pair <= owner._columns / 2; pair += T.Count)
            {
                for (int odd = 0; odd < 2; odd++)
                {
                    for (int down = 0; down < Side; down++)
                    {
                        T.Store(column + down * T.Count, Overlap<T>(shrunk + (down * Side + odd) * half + pair, 2 * half));
                    }

                    Cosines.Inverse<T>(column, T.Count, values, T.Count);
                    for (int row = 0; row < Side; row++)
                    {
                        float* sum = sums + (((ring + row) & (Side - 1)) * 2 + odd) * half + pair;
                        T.Store(sum, T.Load(sum) + T.Load(values + row * T.Count));
                    }
                }

                T weight = Overlap<T>(work.Weights + pair, 0);
                for (int row = 0; row < Side; row++)
                {
                    T.Store(cover + row * half + pair, T.Load(cover + row * half + pair) + weight);
                }
            }
        }

        /// <summary>Writes a row that has all its patches, unless it is another band's, and frees its place in the ring.</summary>
        private void Emit<T>(in Work work, int ring, int row, double level)
            where T : unmanaged, ISingles<T>
        {
            int half = Half, shift = round.ColumnShift;
            float* sums = work.Sums + ring * 2 * half, cover = work.Cover + ring * half;
            if (row >= 0)
            {
                for (int pair = 0; pair <= owner._columns / 2; pair += T.Count)
                {
                    T.Store(sums + pair, T.Load(sums + pair) / T.Load(cover + pair));
                    T.Store(sums + half + pair, T.Load(sums + half + pair) / T.Load(cover + pair));
                }

                double* target = output + (long)row * owner._columns;
                double unit = round.Unit;
                for (int at = shift, end = owner._columns + shift; at < end; at++)
                {
                    target[at - shift] = level + unit * sums[(at & 1) * half + (at >> 1)];
                }
            }

            new Span<float>(sums, 2 * half).Clear();
            new Span<float>(cover, half).Clear();
        }
    }
}
