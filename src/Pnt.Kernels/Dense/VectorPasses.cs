using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>The vector updates of a Krylov step, each one pass over memory. An output may be the same span as an input.</summary>
internal static unsafe class VectorPasses
{
    public static double Dot(WorkerTeam team, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Require.Length(y, x.Length);
        fixed (double* px = x, py = y)
        {
            return PassJob<DotPass>.Run(team, new(px, py), x.Length).First;
        }
    }

    /// <summary>xᵀy, xᵀx and yᵀy.</summary>
    public static (double Cross, double XSquared, double YSquared) Moments(WorkerTeam team, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Require.Length(y, x.Length);
        fixed (double* px = x, py = y)
        {
            return PassJob<MomentsPass>.Run(team, new(px, py), x.Length);
        }
    }

    /// <summary>z = a x + b y. Returns zᵀz.</summary>
    public static double Combine(WorkerTeam team, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> z)
    {
        Require.Length(x, z.Length);
        Require.Length(y, z.Length);
        fixed (double* px = x, py = y, pz = z)
        {
            return PassJob<CombinePass>.Run(team, new(a, px, b, py, pz), z.Length).First;
        }
    }

    /// <summary>z = a x. Returns zᵀz.</summary>
    public static double Scale(WorkerTeam team, double a, ReadOnlySpan<double> x, Span<double> z) => Combine(team, a, x, 0, x, z);

    /// <summary>z = w ∘ x.</summary>
    public static void Multiply(WorkerTeam team, ReadOnlySpan<double> w, ReadOnlySpan<double> x, Span<double> z)
    {
        Require.Length(w, z.Length);
        Require.Length(x, z.Length);
        fixed (double* pw = w, px = x, pz = z)
        {
            PassJob<MultiplyPass>.Run(team, new(pw, px, pz), z.Length);
        }
    }

    /// <summary>z = w ∘ x + y.</summary>
    public static void MultiplyAdd(WorkerTeam team, ReadOnlySpan<double> w, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> z)
    {
        Require.Length(w, z.Length);
        Require.Length(x, z.Length);
        Require.Length(y, z.Length);
        fixed (double* pw = w, px = x, py = y, pz = z)
        {
            PassJob<MultiplyAddPass>.Run(team, new(pw, px, py, pz), z.Length);
        }
    }

    /// <summary>z = a w ∘ x + b y, and then x = w ∘ z, ready for the transposed product. Returns zᵀz.</summary>
    public static double CombineWeighted(
        WorkerTeam team, ReadOnlySpan<double> w, double a, Span<double> x, double b, ReadOnlySpan<double> y, Span<double> z)
    {
        Require.Length(w, z.Length);
        Require.Length(x, z.Length);
        Require.Length(y, z.Length);
        fixed (double* pw = w, px = x, py = y, pz = z)
        {
            return PassJob<WeightedPass>.Run(team, new(pw, a, px, b, py, pz), z.Length).First;
        }
    }

    private readonly struct DotPass(double* x, double* y) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T> => first = T.MultiplyAdd(T.Load(x + i), T.Load(y + i), first);
    }

    private readonly struct MomentsPass(double* x, double* y) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T left = T.Load(x + i);
            T right = T.Load(y + i);
            first = T.MultiplyAdd(left, right, first);
            second = T.MultiplyAdd(left, left, second);
            third = T.MultiplyAdd(right, right, third);
        }
    }

    private readonly struct CombinePass(double a, double* x, double b, double* y, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T value = T.MultiplyAdd(T.Broadcast(a), T.Load(x + i), T.Broadcast(b) * T.Load(y + i));
            T.Store(z + i, value);
            first = T.MultiplyAdd(value, value, first);
        }
    }

    private readonly struct MultiplyPass(double* w, double* x, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T> => T.Store(z + i, T.Load(w + i) * T.Load(x + i));
    }

    private readonly struct MultiplyAddPass(double* w, double* x, double* y, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T> => T.Store(z + i, T.MultiplyAdd(T.Load(w + i), T.Load(x + i), T.Load(y + i)));
    }

    private readonly struct WeightedPass(double* w, double a, double* x, double b, double* y, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T weight = T.Load(w + i);
            T value = T.MultiplyAdd(T.Broadcast(a), weight * T.Load(x + i), T.Broadcast(b) * T.Load(y + i));
            T.Store(z + i, value);
            T.Store(x + i, weight * value);
            first = T.MultiplyAdd(value, value, first);
        }
    }
}
