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
        block.Runs = runs;
        block.Counts = counts;
        block.Adds = tile.Adds;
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
                block.FirstLiveRow = tile.LiveRows.Start - row - rowsRead + 1;
                block.FirstLiveColumn = tile.LiveColumns.Start - column - columnsRead + 1;
                if (size == LongBlock)
                {
                    Compute<T, IConstant.Sixteen>(&block);
                }
                else
                {
                    Compute<T, IConstant.Eight>(&block);
                }
            }
        }
    }

    [MethodImpl(NoInlining)]
    private static void Compute<T, TSize>(Block* block)
        where T : unmanaged, ILanes<T>
        where TSize : struct, IConstant
    {
        Sums<T> low = default;
        Sums<T> high = default;
        TapRun* run = block->Runs;
        run = AddRuns<T, TSize, IConstant.One>(block, run, ref low, ref high);
        run = AddRuns<T, TSize, IConstant.Two>(block, run, ref low, ref high);
        run = AddRuns<T, TSize, IConstant.Three>(block, run, ref low, ref high);
        AddRuns<T, TSize, IConstant.Four>(block, run, ref low, ref high);
        low.Write(block->Target, block->TargetStep, block->Adds);
        if (TSize.Value == LongBlock)
        {
            high.Write(block->Target + ShortBlock * block->TargetStep, block->TargetStep, block->Adds);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TapRun* AddRuns<T, TSize, TLength>(Block* block, TapRun* run, ref Sums<T> low, ref Sums<T> high)
        where T : unmanaged, ILanes<T>
        where TSize : struct, IConstant
        where TLength : struct, IConstant
    {
        for (TapRun* end = run + block->Counts[TLength.Value - 1]; run < end; run++)
        {
            if ((uint)(run->Row - block->FirstLiveRow) < block->LiveRowCount &&
                (uint)(run->Column - block->FirstLiveColumn) < block->LiveColumnCount)
            {
                var window = new Window<T, TLength>(run, block->Source + run->Row * block->SourceStride + run->Column, block->SourceStep);
                low.Add(ref window);
                if (TSize.Value == LongBlock)
                {
                    high.Add(ref window);
                }
            }
        }

        return run;
    }

    private struct Block
    {
        public TapRun* Runs;
        public int* Counts;
        public double* Source;
        public double* Target;
        public nint SourceStride;
        public nint SourceStep;
        public nint TargetStep;
        public int FirstLiveRow;
        public int FirstLiveColumn;
        public uint LiveRowCount;
        public uint LiveColumnCount;
        public bool Adds;
    }

    private struct Sums<T>
        where T : unmanaged, ILanes<T>
    {
        private T _s0, _s1, _s2, _s3, _s4, _s5, _s6, _s7;

        [MethodImpl(AggressiveInlining)]
        public void Add<TLength>(ref Window<T, TLength> window)
            where TLength : struct, IConstant
        {
            _s0 = window.Slide(_s0);
            _s1 = window.Slide(_s1);
            _s2 = window.Slide(_s2);
            _s3 = window.Slide(_s3);
            _s4 = window.Slide(_s4);
            _s5 = window.Slide(_s5);
            _s6 = window.Slide(_s6);
            _s7 = window.Slide(_s7);
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void Write(double* target, nint step, bool adds)
        {
            Write(target, _s0, adds);
            Write(target += step, _s1, adds);
            Write(target += step, _s2, adds);
            Write(target += step, _s3, adds);
            Write(target += step, _s4, adds);
            Write(target += step, _s5, adds);
            Write(target += step, _s6, adds);
            Write(target + step, _s7, adds);
        }

        [MethodImpl(AggressiveInlining)]
        private static void Write(double* target, T sum, bool adds) => T.Store(target, adds ? sum + T.Load(target) : sum);
    }

    /// <summary>The taps of a run, and the last inputs loaded.</summary>
    private struct Window<T, TLength>
        where T : unmanaged, ILanes<T>
        where TLength : struct, IConstant
    {
        private readonly T _tap0, _tap1, _tap2, _tap3;
        private readonly nint _step;
        private T _x0, _x1, _x2;
        private double* _next;

        [MethodImpl(AggressiveInlining)]
        public Window(TapRun* run, double* source, nint step)
        {
            _step = step;
            _next = source + (TLength.Value - 1) * step;
            _tap0 = T.Broadcast(run->Tap0);
            if (TLength.Value > 1)
            {
                _tap1 = T.Broadcast(run->Tap1);
                _x0 = T.Load(source);
            }

            if (TLength.Value > 2)
            {
                _tap2 = T.Broadcast(run->Tap2);
                _x1 = T.Load(source + step);
            }

            if (TLength.Value > 3)
            {
                _tap3 = T.Broadcast(run->Tap3);
                _x2 = T.Load(source + 2 * step);
            }
        }

        [MethodImpl(AggressiveInlining)]
        public T Slide(T sum)
        {
            T newest = T.Load(_next);
            _next += _step;
            sum = T.MultiplyAdd(_tap0, TLength.Value > 1 ? _x0 : newest, sum);
            if (TLength.Value > 1)
            {
                _x0 = TLength.Value > 2 ? _x1 : newest;
                sum = T.MultiplyAdd(_tap1, _x0, sum);
            }

            if (TLength.Value > 2)
            {
                _x1 = TLength.Value > 3 ? _x2 : newest;
                sum = T.MultiplyAdd(_tap2, _x1, sum);
            }

            if (TLength.Value > 3)
            {
                _x2 = newest;
                sum = T.MultiplyAdd(_tap3, _x2, sum);
            }

            return sum;
        }
    }
}
