namespace Pnt.Kernels;

/// <summary>
/// The O(n) product on a line for a polynomial times an exponential: the exponential and half-integer Matérn kernels.
/// One sweep from each end carries the moments Σ zᵖ exp(−z) x over the points passed, with z their scaled distance.
/// </summary>
internal sealed unsafe class RecursiveToeplitz(RadialProfile profile, int length, double step, WorkerTeam team) : ILinearMap
{
    private readonly AlignedBuffer<double> _backward = new(length);

    public double Cost => CostOf(profile, length);

    public long Bytes => _backward.Bytes;

    public static double CostOf(RadialProfile profile, int length) => (8.0 + 4 * profile.Polynomial.Length) * length;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        Require.Product(input, length, output, length);
        fixed (double* x = input, y = output)
        {
            team.Run(new SweepJob(this, x, y), 2);
        }

        VectorPasses.Combine(team, 1, output, 1, _backward.Span, output);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose() => _backward.Dispose();

    private void Sweep(double* x, double* forward, bool isBackward)
    {
        double* y = isBackward ? _backward.Pointer : forward;
        var (first, direction) = isBackward ? (length - 1, -1) : (0, 1);
        switch (profile.Polynomial.Length)
        {
            case 1:
                Sweep<IConstant.One>(x + first, y + first, direction);
                break;
            case 2:
                Sweep<IConstant.Two>(x + first, y + first, direction);
                break;
            default:
                Sweep<IConstant.Four>(x + first, y + first, direction);
                break;
        }
    }

    private void Sweep<TTerms>(double* x, double* y, nint direction)
        where TTerms : struct, IConstant
    {
        double h = profile.Rate * step;

        // Decay is applied as a loss: a factor next to 1 has few digits of h, and its error would grow with the distance.
        double loss = 2 * Math.Exp(-h / 2) * Math.Sinh(h / 2);
        Span<double> c = [0, 0, 0, 0];
        profile.Polynomial.CopyTo(c);

        // Each sweep takes half of the diagonal.
        double m0 = 0, m1 = 0, m2 = 0, m3 = 0;
        for (nint i = 0, end = length * direction; i != end; i += direction)
        {
            y[i] = 0.5 * x[i] + m0 + (TTerms.Value > 1 ? c[1] * m1 : 0) + (TTerms.Value > 2 ? c[2] * m2 + c[3] * m3 : 0);
            m0 += x[i];
            if (TTerms.Value > 2)
            {
                m3 += h * (3 * m2 + h * (3 * m1 + h * m0));
                m2 += h * (2 * m1 + h * m0);
                m3 -= loss * m3;
                m2 -= loss * m2;
            }

            if (TTerms.Value > 1)
            {
                m1 += h * m0;
                m1 -= loss * m1;
            }

            m0 -= loss * m0;
        }
    }

    private readonly struct SweepJob(RecursiveToeplitz product, double* x, double* y) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => product.Sweep(x, y, isBackward: chunk == 1);
    }
}
