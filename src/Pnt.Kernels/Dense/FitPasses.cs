using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>The pointwise steps of the likelihoods and priors that are not Gaussian, each one pass over memory.</summary>
internal static unsafe class FitPasses
{
    /// <summary>
    /// target = precision ∘ (data − prediction). Returns the misfit, and by how much its terms pass a limit in all. The target may be the
    /// prediction.
    /// </summary>
    public static (double Misfit, double Excess) Pull(
        WorkerTeam team,
        ReadOnlySpan<double> data,
        ReadOnlySpan<double> prediction,
        ReadOnlySpan<double> precision,
        double limit,
        Span<double> target)
    {
        RequireLengths(target, data, prediction, precision);
        fixed (double* b = data, m = prediction, w = precision, z = target)
        {
            var (misfit, excess, _) = PassJob<PullPass>.Run(team, new(b, m, w, limit, z), target.Length);
            return (misfit, excess);
        }
    }

    /// <summary>
    /// For data whose variance is 1 / precision + gain × prediction: −log p up to a constant, and the misfit. Its derivative replaces the
    /// prediction, which is taken to be at least 0.
    /// </summary>
    public static (double Cost, double Misfit) Deviance(
        WorkerTeam team, ReadOnlySpan<double> data, ReadOnlySpan<double> precision, double gain, Span<double> prediction)
    {
        RequireLengths(prediction, data, precision, precision);
        fixed (double* b = data, w = precision, m = prediction)
        {
            var (cost, misfit, _) = PassJob<DeviancePass>.Run(team, new(b, w, gain, m), data.Length);
            return (cost, misfit);
        }
    }

    /// <summary>
    /// A step of the alternating direction method for Σ|x| within bounds. With q = x + dual, v is q moved towards 0 by up to the limit and
    /// then into the bounds. The new dual is q − v, and pull = v − dual. Returns the squared change of the dual.
    /// </summary>
    public static double Split(
        WorkerTeam team, ReadOnlySpan<double> x, double limit, (double Low, double High) bounds, Span<double> dual, Span<double> pull)
    {
        RequireLengths(pull, x, dual, dual);
        fixed (double* px = x, u = dual, z = pull)
        {
            return PassJob<SplitPass>.Run(team, new(px, limit, bounds.Low, bounds.High, u, z), x.Length).First;
        }
    }

    /// <summary>target = x − x moved into the bounds. Returns its squared norm.</summary>
    public static double Excess(WorkerTeam team, ReadOnlySpan<double> x, (double Low, double High) bounds, Span<double> target)
    {
        Require.Length(x, target.Length);
        fixed (double* px = x, z = target)
        {
            return PassJob<ExcessPass>.Run(team, new(px, bounds.Low, bounds.High, z), x.Length).First;
        }
    }

    public static void Clamp(WorkerTeam team, Span<double> x, (double Low, double High) bounds)
    {
        fixed (double* px = x)
        {
            PassJob<ClampPass>.Run(team, new(px, bounds.Low, bounds.High), x.Length);
        }
    }

    /// <summary>For e = the excess of x + step × direction over the bounds: directionᵀe, and its derivative by the step.</summary>
    public static (double Slope, double Curvature) AlongLine(
        WorkerTeam team, ReadOnlySpan<double> x, double step, ReadOnlySpan<double> direction, (double Low, double High) bounds)
    {
        Require.Length(x, direction.Length);
        fixed (double* px = x, p = direction)
        {
            var (slope, curvature, _) = PassJob<LinePass>.Run(team, new(px, step, p, bounds.Low, bounds.High), x.Length);
            return (slope, curvature);
        }
    }

    /// <summary>x = (a + b x) to a power that is a whole number of quarters, for a + b x above 0.</summary>
    public static void Power(WorkerTeam team, double a, double b, int quarters, Span<double> x)
    {
        fixed (double* px = x)
        {
            PassJob<PowerPass>.Run(team, new(a, b, quarters, px), x.Length);
        }
    }

    private static void RequireLengths(ReadOnlySpan<double> like, ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c)
    {
        Require.Length(a, like.Length);
        Require.Length(b, like.Length);
        Require.Length(c, like.Length);
    }

    [MethodImpl(AggressiveInlining)]
    private static T Within<T>(T value, double low, double high)
        where T : unmanaged, ILanes<T> => T.Clamp(value, T.Broadcast(low), T.Broadcast(high));

    private readonly struct PullPass(double* b, double* m, double* w, double limit, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T residual = T.Load(b + i) - T.Load(m + i), pull = T.Load(w + i) * residual, square = pull * residual;
            T.Store(z + i, pull);
            first += square;
            second += T.Max(square - T.Broadcast(limit), default);
        }
    }

    private readonly struct DeviancePass(double* b, double* w, double gain, double* m) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T one = T.Broadcast(1), level = T.Max(T.Load(m + i), default), datum = T.Load(b + i);
            T rate = T.Broadcast(gain) * T.Load(w + i), growth = T.MultiplyAdd(rate, level, one);
            T slope = T.Load(w + i) * (level - datum) / growth, square = slope * (level - datum);
            T.Store(m + i, slope);
            second += square;
            if (gain == 0)
            {
                first = T.MultiplyAdd(T.Broadcast(0.5), square, first);
            }
            else
            {
                // A datum that is left out has 0 over the least double.
                T scaled = rate * level - T.MultiplyAdd(rate, datum, one) * T.Log(growth);
                first += scaled / T.Max(T.Broadcast(gain) * rate, T.Broadcast(1e-300));
            }
        }
    }

    private readonly struct SplitPass(double* x, double limit, double low, double high, double* u, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T q = T.Load(x + i) + T.Load(u + i);
            T v = Within(q - Within(q, -limit, limit), low, high);
            T change = T.Load(x + i) - v;
            T.Store(u + i, q - v);
            T.Store(z + i, v - (q - v));
            first = T.MultiplyAdd(change, change, first);
        }
    }

    private readonly struct ExcessPass(double* x, double low, double high, double* z) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T excess = T.Load(x + i) - Within(T.Load(x + i), low, high);
            T.Store(z + i, excess);
            first = T.MultiplyAdd(excess, excess, first);
        }
    }

    private readonly struct ClampPass(double* x, double low, double high) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T> => T.Store(x + i, Within(T.Load(x + i), low, high));
    }

    private readonly struct PowerPass(double a, double b, int quarters, double* x) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T root = T.Sqrt(T.Sqrt(T.MultiplyAdd(T.Broadcast(b), T.Load(x + i), T.Broadcast(a)))), power = T.Broadcast(1);
            for (int factor = 0; factor < Math.Abs(quarters); factor++)
            {
                power *= root;
            }

            T.Store(x + i, quarters < 0 ? T.Broadcast(1) / power : power);
        }
    }

    private readonly struct LinePass(double* x, double step, double* p, double low, double high) : IPass
    {
        [MethodImpl(AggressiveInlining)]
        public void Step<T>(nint i, ref T first, ref T second, ref T third)
            where T : unmanaged, ILanes<T>
        {
            T direction = T.Load(p + i), point = T.MultiplyAdd(T.Broadcast(step), direction, T.Load(x + i));
            T excess = point - Within(point, low, high);

            // ±1 outside the bounds, and 0 inside.
            T side = Within(excess * T.Broadcast(1e300), -1, 1) * direction;
            first = T.MultiplyAdd(direction, excess, first);
            second = T.MultiplyAdd(side, side, second);
        }
    }
}
