using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>Copies and clears short rows in line, where a call to the runtime would cost more than the work.</summary>
internal static unsafe class RowCopy
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy<T>(double* source, double* target, nint length)
        where T : unmanaged, ILanes<T>
    {
        if (length < T.Count)
        {
            for (nint i = 0; i < length; i++)
            {
                target[i] = source[i];
            }

            return;
        }

        // After the first register the stores are aligned; the first and last overlap their neighbours.
        T.Store(target, T.Load(source));
        for (nint i = T.Count - (nint)((nuint)target / sizeof(double) % (nuint)T.Count); i < length - T.Count; i += T.Count)
        {
            T.Store(target + i, T.Load(source + i));
        }

        T.Store(target + length - T.Count, T.Load(source + length - T.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear<T>(double* target, nint length)
        where T : unmanaged, ILanes<T>
    {
        nint i = 0;
        for (; i + T.Count <= length; i += T.Count)
        {
            T.Store(target + i, default);
        }

        for (; i < length; i++)
        {
            target[i] = 0;
        }
    }

    /// <summary>Copies a row, or clears the target if there is no source.</summary>
    public static void CopyOrClear<T>(double* source, double* target, nint length)
        where T : unmanaged, ILanes<T>
    {
        if (source is null)
        {
            Clear<T>(target, length);
        }
        else
        {
            Copy<T>(source, target, length);
        }
    }
}
