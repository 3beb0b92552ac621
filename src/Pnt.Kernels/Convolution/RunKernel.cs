using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>
/// The micro-kernel of every blur. A block of 8 or 16 registers of output stays in place while each run of taps slides a
/// window along it, so a run of four does four multiply-adds for each load.
/// </summary>
internal static unsafe class RunKernel
{
    public const int ShortBlock = 8;
    private const int LongBlock = 16;

    /// <summary>Covers a tile with blocks. The runs are sorted by length, and <paramref name="counts"/> has the number of each.</summary>
    public static void Sweep<T>(in Tile tile, TapRun* runs, int* counts, bool isAcross)
        where T : unmanaged, ILanes<T>
    {
        int length = isAcross ? Simd.DivideUp(tile.Columns, T.Count) : tile.Rows;
        int breadth = isAcross ? tile.Rows : Simd.DivideUp(tile.Columns, T.Count);
        Block block = default;
        double* carried = stackalloc double[(LongBlock + 1) * Simd.Line];
        block.Carried = (double*)(((nuint)carried + 63) & ~(nuint)63);
        block.Longest = Math.Max(new ReadOnlySpan<int>(counts, TapRun.MaxLength).LastIndexOfAnyExcept(0), 0) + 1;
        block.SourceStride = tile.SourceStride;
        block.SourceStep = isAcross ? T.Count : tile.SourceStride;
        block.TargetStep = isAcross ? T.Count : tile.TargetStride;
        for (int along = 0, size; along < length; along += size)
        {
            size = T.HasManyRegisters && length - along > ShortBlock ? LongBlock : ShortBlock;
            int read = size + TapRun.MaxLength - 1;
            var (rowsRead, columnsRead) = isAcross ? (1, read * T.Count) : (read, T.Count);
            block.LiveRowCount = (uint)(tile.LiveRows.End - tile.LiveRows.Start + rowsRead - 1);
            block.LiveColumnCount = (uint)(tile.LiveColumns.End - tile.LiveColumns.Start + columnsRead - 1);
            for (int aside = 0; aside < breadth; aside++)
            {
                var (row, column) = isAcross ? (aside, along * T.Count) : (along, aside * T.Count);
                block.Source = tile.Source + row * tile.SourceStride + column;
                block.Target = tile.Target + row * tile.TargetStride + column;
                block.Addend = tile.Adds ? block.Target : null;
                block.AddendStep = block.TargetStep;
                block.FirstLiveRow = tile.LiveRows.Start - row - rowsRead + 1;
                block.FirstLiveColumn = tile.LiveColumns.Start - column - columnsRead + 1;
                if (tile.Ahead is not null && (isAcross || column % Simd.Line == 0))
                {
                    double* ahead = tile.Ahead + row * tile.AheadStride + column;
                    Prefetch.Lines(ahead, isAcross ? Simd.Line : tile.AheadStride, isAcross ? size * T.Count / Simd.Line : size);
                }

                if (size == LongBlock)
                {
                    Compute<T, IConstant.Sixteen>(&block, runs, counts);
                }
                else
                {
                    Compute<T, IConstant.Eight>(&block, runs, counts);
                }
            }
        }
    }

    private static void Compute<T, TSize>(Block* block, TapRun* runs, int* counts)
        where T : unmanaged, ILanes<T>
        where TSize : struct, IConstant
    {
        // An empty stencil still has to clear its target.
        if (counts[0] > 0 || block->Longest == 1)
        {
            AddRuns<T, TSize, IConstant.One>(block, runs, counts[0]);
        }

        if (counts[1] > 0)
        {
            AddRuns<T, TSize, IConstant.Two>(block, runs + counts[0], counts[1]);
        }

        if (counts[2] > 0)
        {
            AddRuns<T, TSize, IConstant.Three>(block, runs + counts[0] + counts[1], counts[2]);
        }

        if (counts[3] > 0)
        {
            AddRuns<T, TSize, IConstant.Four>(block, runs + counts[0] + counts[1] + counts[2], counts[3]);
        }
    }

    /// <summary>
    /// Written out flat, with plain locals: wrapped in structs, this overruns the inliner's budget and leaves the registers.
    /// </summary>
    [MethodImpl(NoInlining)]
    private static void AddRuns<T, TSize, TLength>(Block* block, TapRun* run, int count)
        where T : unmanaged, ILanes<T>
        where TSize : struct, IConstant
        where TLength : struct, IConstant
    {
        T s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
        T s8 = default, s9 = default, sa = default, sb = default, sc = default, sd = default, se = default, sf = default;
        nint step = block->SourceStep;
        for (TapRun* end = run + count; run < end; run++)
        {
            if ((uint)(run->Row - block->FirstLiveRow) >= block->LiveRowCount ||
                (uint)(run->Column - block->FirstLiveColumn) >= block->LiveColumnCount)
            {
                continue;
            }

            // The window is the four names in rotation. A shorter run uses only its newest part.
            double* p = block->Source + run->Row * block->SourceStride + run->Column - step;
            T t0 = T.Broadcast(run->Tap0), t1 = T.Broadcast(run->Tap1), t2 = T.Broadcast(run->Tap2), t3 = T.Broadcast(run->Tap3);
            T a = TLength.Value > 3 ? T.Load(p += step) : default;
            T b = TLength.Value > 2 ? T.Load(p += step) : default;
            T c = TLength.Value > 1 ? T.Load(p += step) : default;
            T d;
            Add<T, TLength>(ref s0, t0, t1, t2, t3, a, b, c, d = T.Load(p += step));
            Add<T, TLength>(ref s1, t0, t1, t2, t3, b, c, d, a = T.Load(p += step));
            Add<T, TLength>(ref s2, t0, t1, t2, t3, c, d, a, b = T.Load(p += step));
            Add<T, TLength>(ref s3, t0, t1, t2, t3, d, a, b, c = T.Load(p += step));
            Add<T, TLength>(ref s4, t0, t1, t2, t3, a, b, c, d = T.Load(p += step));
            Add<T, TLength>(ref s5, t0, t1, t2, t3, b, c, d, a = T.Load(p += step));
            Add<T, TLength>(ref s6, t0, t1, t2, t3, c, d, a, b = T.Load(p += step));
            Add<T, TLength>(ref s7, t0, t1, t2, t3, d, a, b, c = T.Load(p += step));
            if (TSize.Value == LongBlock)
            {
                Add<T, TLength>(ref s8, t0, t1, t2, t3, a, b, c, d = T.Load(p += step));
                Add<T, TLength>(ref s9, t0, t1, t2, t3, b, c, d, a = T.Load(p += step));
                Add<T, TLength>(ref sa, t0, t1, t2, t3, c, d, a, b = T.Load(p += step));
                Add<T, TLength>(ref sb, t0, t1, t2, t3, d, a, b, c = T.Load(p += step));
                Add<T, TLength>(ref sc, t0, t1, t2, t3, a, b, c, d = T.Load(p += step));
                Add<T, TLength>(ref sd, t0, t1, t2, t3, b, c, d, a = T.Load(p += step));
                Add<T, TLength>(ref se, t0, t1, t2, t3, c, d, a, b = T.Load(p += step));
                Add<T, TLength>(ref sf, t0, t1, t2, t3, d, a, b, c = T.Load(p += step));
            }
        }

        // Between lengths the sums wait in a few adjacent cache lines, and only the last pass touches the target.
        bool isLast = TLength.Value == block->Longest;
        double* target = isLast ? block->Target : block->Carried;
        step = isLast ? block->TargetStep : T.Count;
        Write(block, 0, target, step, s0, s1, s2, s3);
        Write(block, 4, target, step, s4, s5, s6, s7);
        if (TSize.Value == LongBlock)
        {
            Write(block, 8, target, step, s8, s9, sa, sb);
            Write(block, 12, target, step, sc, sd, se, sf);
        }

        block->Addend = target;
        block->AddendStep = step;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Add<T, TLength>(ref T sum, T t0, T t1, T t2, T t3, T x0, T x1, T x2, T x3)
        where T : unmanaged, ILanes<T>
        where TLength : struct, IConstant
    {
        if (TLength.Value > 3)
        {
            T.AddProduct(ref sum, t0, x0);
        }

        if (TLength.Value > 2)
        {
            T.AddProduct(ref sum, t1, x1);
        }

        if (TLength.Value > 1)
        {
            T.AddProduct(ref sum, t2, x2);
        }

        // Always true, but without a block of its own the compiler moves the sum to another register and back.
        if (TLength.Value > 0)
        {
            T.AddProduct(ref sum, t3, x3);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Write<T>(Block* block, nint first, double* target, nint step, T s0, T s1, T s2, T s3)
        where T : unmanaged, ILanes<T>
    {
        if (block->Addend is not null)
        {
            double* addend = block->Addend + first * block->AddendStep;
            s0 += T.Load(addend);
            s1 += T.Load(addend += block->AddendStep);
            s2 += T.Load(addend += block->AddendStep);
            s3 += T.Load(addend + block->AddendStep);
        }

        T.Store(target += first * step, s0);
        T.Store(target += step, s1);
        T.Store(target += step, s2);
        T.Store(target + step, s3);
    }

    private struct Block
    {
        public double* Source;
        public double* Target;
        public double* Carried;
        public double* Addend;
        public nint AddendStep;
        public int Longest;
        public nint SourceStride;
        public nint SourceStep;
        public nint TargetStep;
        public int FirstLiveRow;
        public int FirstLiveColumn;
        public uint LiveRowCount;
        public uint LiveColumnCount;
    }
}
