using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>
/// One stage of a transform. Forward, a butterfly comes before its twiddles. The inverse is the transposed stage on data with
/// real and imaginary parts exchanged, so both directions share the butterflies and the tables.
/// </summary>
internal static unsafe class Butterflies
{
    /// <summary>A twiddle exp(−iφ) is stored as cos φ, sin φ and −sin φ.</summary>
    public const int TwiddleLength = 3;

    private const double Sin60 = 0.86602540378443864676;
    private const double Cos72 = 0.30901699437494742410;
    private const double Sin72 = 0.95105651629515357212;
    private const double Cos144 = -0.80901699437494742410;
    private const double Sin144 = 0.58778525229247312917;

    public interface IDirection
    {
        static abstract bool IsInverse { get; }
    }

    /// <summary>Runs a stage over <paramref name="count"/> adjacent sequences of radix × span elements.</summary>
    public static void Sweep<T, TDirection>(double* data, nint stride, int radix, int span, int count, double[] twiddles)
        where T : unmanaged, ILanes<T>
        where TDirection : struct, IDirection
    {
        nint gap = span * stride;
        double* end = data + count * radix * gap;
        fixed (double* table = twiddles)
        {
            switch (radix)
            {
                case 2:
                    Stage<T, TDirection>.Radix2(data, end, stride, gap, table);
                    break;
                case 3:
                    Stage<T, TDirection>.Radix3(data, end, stride, gap, table);
                    break;
                case 4:
                    Stage<T, TDirection>.Radix4(data, end, stride, gap, table);
                    break;
                default:
                    Stage<T, TDirection>.Radix5(data, end, stride, gap, table);
                    break;
            }
        }
    }

    public readonly struct Forward : IDirection
    {
        public static bool IsInverse => false;
    }

    public readonly struct Inverse : IDirection
    {
        public static bool IsInverse => true;
    }

    /// <summary>Each radix has its own loops: a butterfly called from a shared loop overruns the inliner's budget.</summary>
    private static class Stage<T, TDirection>
        where T : unmanaged, ILanes<T>
        where TDirection : struct, IDirection
    {
        [MethodImpl(NoInlining)]
        public static void Radix2(double* data, double* end, nint stride, nint gap, double* table)
        {
            for (; data < end; data += 2 * gap)
            {
                for (double* p = data, w = table; p < data + gap; p += stride, w += TwiddleLength)
                {
                    ComplexLanes<T> a = Read(p), b = Read(p + gap, w);
                    Write(p, a + b);
                    Write(p + gap, a - b, w);
                }
            }
        }

        [MethodImpl(NoInlining)]
        public static void Radix3(double* data, double* end, nint stride, nint gap, double* table)
        {
            for (; data < end; data += 3 * gap)
            {
                for (double* p = data, w = table; p < data + gap; p += stride, w += 2 * TwiddleLength)
                {
                    ComplexLanes<T> a = Read(p), b = Read(p + gap, w), c = Read(p + 2 * gap, w + TwiddleLength);
                    ComplexLanes<T> sum = b + c;
                    ComplexLanes<T> even = a.Plus(T.Broadcast(-0.5), sum);
                    ComplexLanes<T> odd = T.Broadcast(Sin60) * (b - c);
                    Write(p, a + sum);
                    Write(p + gap, even.MinusI(odd), w);
                    Write(p + 2 * gap, even.PlusI(odd), w + TwiddleLength);
                }
            }
        }

        [MethodImpl(NoInlining)]
        public static void Radix4(double* data, double* end, nint stride, nint gap, double* table)
        {
            for (; data < end; data += 4 * gap)
            {
                for (double* p = data, w = table; p < data + gap; p += stride, w += 3 * TwiddleLength)
                {
                    ComplexLanes<T> a = Read(p), b = Read(p + gap, w);
                    ComplexLanes<T> c = Read(p + 2 * gap, w + TwiddleLength), d = Read(p + 3 * gap, w + 2 * TwiddleLength);
                    ComplexLanes<T> sumAc = a + c, sumBd = b + d, differenceAc = a - c, differenceBd = b - d;
                    Write(p, sumAc + sumBd);
                    Write(p + gap, differenceAc.MinusI(differenceBd), w);
                    Write(p + 2 * gap, sumAc - sumBd, w + TwiddleLength);
                    Write(p + 3 * gap, differenceAc.PlusI(differenceBd), w + 2 * TwiddleLength);
                }
            }
        }

        [MethodImpl(NoInlining)]
        public static void Radix5(double* data, double* end, nint stride, nint gap, double* table)
        {
            for (; data < end; data += 5 * gap)
            {
                for (double* p = data, w = table; p < data + gap; p += stride, w += 4 * TwiddleLength)
                {
                    ComplexLanes<T> a = Read(p), b = Read(p + gap, w), c = Read(p + 2 * gap, w + TwiddleLength);
                    ComplexLanes<T> d = Read(p + 3 * gap, w + 2 * TwiddleLength), e = Read(p + 4 * gap, w + 3 * TwiddleLength);
                    ComplexLanes<T> sumBe = b + e, sumCd = c + d, differenceBe = b - e, differenceCd = c - d;
                    ComplexLanes<T> even1 = a.Plus(T.Broadcast(Cos72), sumBe).Plus(T.Broadcast(Cos144), sumCd);
                    ComplexLanes<T> even2 = a.Plus(T.Broadcast(Cos144), sumBe).Plus(T.Broadcast(Cos72), sumCd);
                    ComplexLanes<T> odd1 = (T.Broadcast(Sin72) * differenceBe).Plus(T.Broadcast(Sin144), differenceCd);
                    ComplexLanes<T> odd2 = (T.Broadcast(Sin144) * differenceBe).Plus(T.Broadcast(-Sin72), differenceCd);
                    Write(p, a + sumBe + sumCd);
                    Write(p + gap, even1.MinusI(odd1), w);
                    Write(p + 2 * gap, even2.MinusI(odd2), w + TwiddleLength);
                    Write(p + 3 * gap, even2.PlusI(odd2), w + 2 * TwiddleLength);
                    Write(p + 4 * gap, even1.PlusI(odd1), w + 3 * TwiddleLength);
                }
            }
        }

        [MethodImpl(AggressiveInlining)]
        private static ComplexLanes<T> Read(double* p) =>
            TDirection.IsInverse ? new(T.Load(p + T.Count), T.Load(p)) : new(T.Load(p), T.Load(p + T.Count));

        [MethodImpl(AggressiveInlining)]
        private static ComplexLanes<T> Read(double* p, double* w) => TDirection.IsInverse ? Turn(Read(p), w) : Read(p);

        [MethodImpl(AggressiveInlining)]
        private static void Write(double* p, ComplexLanes<T> z)
        {
            T.Store(TDirection.IsInverse ? p + T.Count : p, z.Re);
            T.Store(TDirection.IsInverse ? p : p + T.Count, z.Im);
        }

        [MethodImpl(AggressiveInlining)]
        private static void Write(double* p, ComplexLanes<T> z, double* w) => Write(p, TDirection.IsInverse ? z : Turn(z, w));

        [MethodImpl(AggressiveInlining)]
        private static ComplexLanes<T> Turn(ComplexLanes<T> z, double* w)
        {
            T cos = T.Broadcast(w[0]);
            return new(T.MultiplyAdd(z.Im, T.Broadcast(w[1]), z.Re * cos), T.MultiplyAdd(z.Re, T.Broadcast(w[2]), z.Im * cos));
        }
    }
}
