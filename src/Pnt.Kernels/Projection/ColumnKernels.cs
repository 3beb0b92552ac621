using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static Pnt.Kernels.IConstant;

namespace Pnt.Kernels;

/// <summary>The inner loops of a cone beam, along a column of voxels or of detectors. Each works on whole registers.</summary>
internal static unsafe class ColumnKernels<T, TValue>
    where T : unmanaged, IRegister<T, TValue>
    where TValue : unmanaged, IFloatingPointIeee754<TValue>
{
    /// <summary>Sets target[i], or adds to it, the table at first + i × step. The table's entries run from 0 to the last.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Resample(TValue* table, int last, double first, double step, TValue* target, int count, bool adds)
    {
        switch (step)
        {
            case <= Simd.GentleRise:
                Resample<One>(table, last, first, step, target, count, adds);
                break;
            case <= 2:
                Resample<Two>(table, last, first, step, target, count, adds);
                break;
            default:
                Resample<Three>(table, last, first, step, target, count, adds);
                break;
        }
    }

    /// <summary>Adds the differences of some running sums, over the rows' heights in slices, to the cells that a shadow covers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Spread(TValue* sums, int rows, in Shadow shadow, TValue* cells, nint cellStride)
    {
        for (int cell = (int)shadow.From; cell < shadow.To; cell += 2)
        {
            TValue* first = cells + cell * cellStride, second = first + cellStride;
            T a = Broadcast(shadow.Scale * shadow.Overlap(cell)), b = Broadcast(shadow.Scale * shadow.Overlap(cell + 1));
            if (cell + 1 >= shadow.To)
            {
                for (nint row = 0; row < rows; row += T.Count)
                {
                    T.Store(first + row, T.MultiplyAdd(a, T.Load(sums + row + 1) - T.Load(sums + row), T.Load(first + row)));
                }

                return;
            }

            for (nint row = 0; row < rows; row += T.Count)
            {
                T value = T.Load(sums + row + 1) - T.Load(sums + row);
                T.Store(first + row, T.MultiplyAdd(a, value, T.Load(first + row)));
                T.Store(second + row, T.MultiplyAdd(b, value, T.Load(second + row)));
            }
        }
    }

    /// <summary>Sets the target to a multiple of the sum of the cells that a shadow covers, each by its share.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Mix(TValue* cells, nint cellStride, in Shadow shadow, double factor, TValue* target, int count)
    {
        int cell = (int)shadow.From;
        TValue* first = cells + cell * cellStride, second = cell + 1 < shadow.To ? first + cellStride : first;
        T a = Broadcast(factor * shadow.Overlap(cell)), b = Broadcast(factor * shadow.Overlap(cell + 1));
        for (nint row = 0; row < count; row += T.Count)
        {
            T.Store(target + row, T.MultiplyAdd(a, T.Load(first + row), b * T.Load(second + row)));
        }

        for (cell += 2; cell < shadow.To; cell++)
        {
            first = cells + cell * cellStride;
            a = Broadcast(factor * shadow.Overlap(cell));
            for (nint row = 0; row < count; row += T.Count)
            {
                T.Store(target + row, T.MultiplyAdd(a, T.Load(first + row), T.Load(target + row)));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Broadcast(double value) => T.Broadcast(TValue.CreateTruncating(value));

    [MethodImpl(NoInlining)]
    private static void Resample<TRise>(TValue* table, int last, double first, double step, TValue* target, int count, bool adds)
        where TRise : struct, IConstant
    {
        T index = T.Indices, lanes = Broadcast(T.Count), start = Broadcast(first), rate = Broadcast(step), high = Broadcast(last);
        for (nint i = 0; i < count; i += T.Count, index += lanes)
        {
            T value = T.InterpolateRising(table, T.Clamp(T.MultiplyAdd(index, rate, start), default, high), TRise.Value);
            T.Store(target + i, adds ? value + T.Load(target + i) : value);
        }
    }
}
