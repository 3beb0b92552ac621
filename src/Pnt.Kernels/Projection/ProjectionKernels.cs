using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>The inner loops of both projections: each adds up several running-sum tables, interpolated at a register of edges.</summary>
internal static unsafe class ProjectionKernels
{
    /// <summary>sums[e] += Σ factors[i] × table i at intercepts[e] + slopes[e] × (firstLine + i), for whole registers of edges.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Project<T>(
        in TableBlock lines,
        int firstLine,
        double* factors,
        double* intercepts,
        double* slopes,
        double* sums,
        int edges)
        where T : unmanaged, ILanes<T>
    {
        var (start, stride, count, last) = (lines.Start, lines.Stride, lines.Count, T.Broadcast(lines.Last));
        for (nint e = 0; e < edges; e += T.Count)
        {
            T slope = T.Load(slopes + e);
            T position = T.MultiplyAdd(slope, T.Broadcast(firstLine), T.Load(intercepts + e));
            T sum = default;
            double* table = (double*)start;
            for (nint i = 0; i < count; i++, table += stride, position += slope)
            {
                T fraction = T.Bracket(table, T.Clamp(position, default, last), out T below, out T above);
                sum = T.MultiplyAdd(T.Broadcast(factors[i]), T.MultiplyAdd(fraction, above - below, below), sum);
            }

            T.Store(sums + e, sum + T.Load(sums + e));
        }
    }

    /// <summary>sums[u] += Σ table i at the detector edge that maps[i] gives for u, for whole registers of pixel edges.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void BackProject<T, TBeam>(in TableBlock views, EdgeMap* maps, double* sums, int edges)
        where T : unmanaged, ILanes<T>
        where TBeam : struct, IBeam
    {
        var (start, stride, count, last) = (views.Start, views.Stride, views.Count, T.Broadcast(views.Last));
        T edge = T.Indices;
        for (nint u = 0; u < edges; u += T.Count, edge += T.Broadcast(T.Count))
        {
            T sum = default;
            double* table = (double*)start;
            for (EdgeMap* map = maps; map < maps + count; map++, table += stride)
            {
                T position = T.MultiplyAdd(T.Broadcast(map->TopRate), edge, T.Broadcast(map->Top));
                T bottom = default;
                if (TBeam.IsFan)
                {
                    // The last register runs past the image, where the map may have its pole.
                    T inside = T.Clamp(edge, default, T.Broadcast(edges - 1));
                    bottom = T.MultiplyAdd(T.Broadcast(map->BottomRate), inside, T.Broadcast(map->Bottom));
                    position /= bottom;
                }

                T fraction = T.Bracket(table, T.Clamp(position, default, last), out T below, out T above);
                if (TBeam.IsFan)
                {
                    fraction = T.MultiplyAdd(fraction - fraction * fraction, T.Broadcast(map->Bend) * bottom, fraction);
                }

                sum += T.MultiplyAdd(fraction, above - below, below);
            }

            T.Store(sums + u, sum + T.Load(sums + u));
        }
    }

    /// <summary>Consecutive tables, each with entries from 0 to <paramref name="Last"/>.</summary>
    public readonly record struct TableBlock(nint Start, nint Stride, int Count, int Last);

    public interface IBeam
    {
        static abstract bool IsFan { get; }
    }

    public readonly struct ParallelBeam : IBeam
    {
        public static bool IsFan => false;
    }

    public readonly struct FanBeam : IBeam
    {
        public static bool IsFan => true;
    }
}
