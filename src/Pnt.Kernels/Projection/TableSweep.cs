using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>
/// The inner loop of a block of slices: it interpolates several tables of running sums at a row of edges, and adds the differences of
/// their total to the cells between the edges. Each entry of a table, and each cell, is one cache line.
/// </summary>
internal unsafe struct TableSweep
{
    // The parts of this many tables that this many edges reach stay in the first-level cache from one sweep to the next.
    public const int Tables = 8, Edges = 48;

    private const int Depth = ScanLayout.Block;

    private fixed int _entries[Tables * Edges];
    private fixed float _below[Tables * Edges];
    private fixed float _above[Tables * Edges];

    /// <summary>Sets a register of a table's positions, and a factor on its values. It starts so many singles after the first.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Set<T>(TableSweep* sweep, int table, int edge, T position, T factor, nint start)
        where T : unmanaged, ISingles<T>
    {
        nint i = table * Edges + edge;
        T above = factor * T.Split(position, sweep->_entries + i, (int)start);
        T.Store(sweep->_above + i, above);
        T.Store(sweep->_below + i, factor - above);
    }

    [MethodImpl(NoInlining)]
    public static void Run<T>(TableSweep* sweep, float* tables, int edges, float* cell, nint cellStride)
        where T : unmanaged, ISingles<T>
    {
        // Narrow registers go over the edges twice.
        for (nint lane = 0; lane < Depth; lane += 2 * T.Count)
        {
            Total(sweep->_entries, tables + lane, out T left, out T right);
            float* target = cell + lane;
            for (nint e = 1; e < edges; e++, target += cellStride)
            {
                Total(sweep->_entries + e, tables + lane, out T nextLeft, out T nextRight);
                T.Store(target, T.Load(target) + (nextLeft - left));
                if (T.Count < Depth)
                {
                    T.Store(target + T.Count, T.Load(target + T.Count) + (nextRight - right));
                }

                left = nextLeft;
                right = nextRight;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Total<T>(int* entries, float* tables, out T left, out T right)
        where T : unmanaged, ISingles<T>
    {
        T a = default, b = default, c = default, d = default;
        Add(entries, 0, tables, ref a, ref b, ref c, ref d);
        Add(entries, 1, tables, ref a, ref b, ref c, ref d);
        Add(entries, 2, tables, ref a, ref b, ref c, ref d);
        Add(entries, 3, tables, ref a, ref b, ref c, ref d);
        Add(entries, 4, tables, ref a, ref b, ref c, ref d);
        Add(entries, 5, tables, ref a, ref b, ref c, ref d);
        Add(entries, 6, tables, ref a, ref b, ref c, ref d);
        Add(entries, 7, tables, ref a, ref b, ref c, ref d);
        left = a + b;
        right = c + d;
    }

    /// <summary>The weights lie at fixed distances from the entries, so one pointer serves for all three.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Add<T>(int* entries, int table, float* tables, ref T a, ref T b, ref T c, ref T d)
        where T : unmanaged, ISingles<T>
    {
        float* entry = tables + (uint)entries[table * Edges];
        T below = T.Broadcast(((float*)entries)[(Tables + table) * Edges]);
        T above = T.Broadcast(((float*)entries)[(2 * Tables + table) * Edges]);
        T.AddProduct(ref a, below, T.Load(entry));
        T.AddProduct(ref b, above, T.Load(entry + Depth));
        if (T.Count < Depth)
        {
            T.AddProduct(ref c, below, T.Load(entry + T.Count));
            T.AddProduct(ref d, above, T.Load(entry + Depth + T.Count));
        }
    }
}
