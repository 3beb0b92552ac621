using CsCheck;

namespace Pnt.Kernels.Tests;

/// <summary>The torus and what is built on it, against plain sums over a kernel.</summary>
public class TorusTests
{
    private static readonly int[] Lengths = [1, 2, 3, 5, 9, 16, 18, 25, 36];

    [Fact]
    public void A_filter_is_the_circular_convolution_with_its_kernel() =>
        Gen.Select(Gen.Int[0, 3], Gen.Int[1, 8], Gen.Int[0, 8], Gen.Int[0, 1000]).Holds(30, c =>
        {
            Extent period = new(Lengths[c.Item1], Lengths[c.Item2], Lengths[c.Item3]);
            Extent from = Inside(period, c.Item4), to = Inside(period, c.Item4 + 1);
            double[] kernel = EvenKernel(period, c.Item4), x = Numbers.Uniform(from.Volume, 2);
            double[] Filtered(WorkerTeam team)
            {
                using var torus = new Torus(period, period, team);
                double[] symbol = new double[torus.SymbolLength];
                torus.RealPart(kernel, period, 1, symbol);
                using GuardedArray input = new(x), output = new(new double[to.Volume]);
                torus.Filter(symbol, input.Span, from, output.Span, to);
                Assert.Equal(kernel[0], Symbols.Mean(torus, symbol), 1e-12);
                return output.Span.ToArray();
            }

            double[] expected = [.. Points(to).Select(p => Points(from).Zip(x, (q, value) => kernel[Lag(period, p, q)] * value).Sum())];
            Numbers.AssertClose(expected, Filtered(Twin.One), 1e-12);
            Assert.Equal(Filtered(Twin.One), Filtered(Twin.Three));
        });

    [Fact]
    public void A_power_spectrum_is_that_of_the_autocorrelation_and_can_be_made_even()
    {
        Extent period = new(5, 9, 10), shape = new(2, 3, 4);
        double[] taps = Numbers.Uniform(shape.Volume, 1), expected = new double[period.Volume], even = new double[period.Volume];
        foreach (var ((p, a), (q, b)) in from one in Points(shape).Zip(taps) from other in Points(shape).Zip(taps) select (one, other))
        {
            expected[Lag(period, p, q)] += a * b;
            foreach (Extent sign in (Extent[])[new(1, 1, 1), new(-1, 1, 1), new(1, -1, 1), new(1, 1, -1)])
            {
                Extent lag = p - q;
                even[Lag(period, new(sign.Planes * lag.Planes, sign.Rows * lag.Rows, sign.Columns * lag.Columns), default)] += a * b / 4;
            }
        }

        using var torus = new Torus(period, period, Twin.Three);
        double[] symbol = new double[torus.SymbolLength];
        torus.Power(taps, shape, 1, symbol);
        Numbers.AssertClose(expected, KernelOf(torus, symbol), 1e-12);
        Symbols.MakeEven(torus, symbol);
        Numbers.AssertClose(even, KernelOf(torus, symbol), 1e-12);
    }

    [Theory]
    [InlineData(1, 200, 1, 0.5, 0.3)]
    [InlineData(1, 80, 90, 0.5, 0.3)]
    [InlineData(1, 80, 90, 0.2, 1)]
    [InlineData(1, 80, 90, 1.7, 0.25)]
    [InlineData(1, 80, 90, null, 1.4)]
    [InlineData(30, 32, 36, 1.5, 0.6)]
    public void A_lattices_spectrum_gives_back_its_correlation(int planes, int rows, int columns, double? nu, double step)
    {
        Extent period = new(planes, rows, columns);
        double[] steps = [planes > 1 ? 1.2 * step : 0, step, columns > 1 ? 0.9 * step : 0];
        RadialProfile profile = nu is { } smoothness ? RadialProfile.Matern(smoothness) : RadialProfile.Gaussian();
        using var torus = new Torus(period, period, Twin.Three);
        using AlignedBuffer<double> symbol = new(torus.SymbolLength);

        new LatticeSpectrum(nu, steps, nugget: 0.1).Fill(torus, symbol);

        double[] kernel = KernelOf(torus, symbol.Span);
        foreach (Extent p in Points(new(Math.Min(planes, 6), 6, Math.Min(columns, 6))))
        {
            double distance = Numbers.Norm([p.Planes * steps[0], p.Rows * steps[1], p.Columns * steps[2]]);
            Assert.Equal(profile.At(distance) + (distance == 0 ? 0.1 : 0), kernel[Lag(period, p, default)], 0.01);
        }
    }

    [Fact]
    public void The_ring_solve_inverts_the_measured_part_of_the_covariance() =>
        Gen.Select(Gen.Int[0, 2], Gen.Int[2, 8], Gen.Int[0, 8], Gen.Int[0, 1000], Gen.Bool).Holds(40, c =>
        {
            Extent period = new(Lengths[c.Item1], Lengths[c.Item2], Lengths[c.Item3]), frame = Inside(period, c.Item4);
            int[] holes = c.Item5 ? [.. Enumerable.Range(0, (int)frame.Volume).Where(i => i % 11 == 3)] : [];
            double[] b = Numbers.Uniform(frame.Volume, 1), kernel = [];
            Array.ForEach(holes, hole => b[hole] = 0);
            double[] Solved(WorkerTeam team)
            {
                using var torus = new Torus(period, period, team);
                using var ring = new RingSolver(torus, frame, holes.Length);
                double[] symbol = new double[torus.SymbolLength];
                Extent reach = new(Math.Min(period.Planes, 2), 3, Math.Min(period.Columns, 3));
                torus.Power([.. Numbers.Uniform(reach.Volume, c.Item4).Select(Math.Abs)], reach, 1, symbol);
                kernel = KernelOf(torus, symbol);
                ring.SetCovariance(5, symbol);
                Assert.All(holes, hole => Assert.True(ring.TryAddHole(hole)));
                using GuardedArray values = new(b);
                ring.Solve(values.Span, 1e-10, 1000);
                return values.Span.ToArray();
            }

            double[] z = Solved(Twin.One);
            double[] back =
                [.. Points(frame).Zip(z, (p, own) => own + 5 * Points(frame).Zip(z, (q, v) => kernel[Lag(period, p, q)] * v).Sum())];
            Array.ForEach(holes, hole => back[hole] = z[hole]);
            Numbers.AssertClose(b, back, 1e-6);
            Assert.Equal(z, Solved(Twin.Three));
        });

    [Theory]
    [InlineData(1, 1, 7)]
    [InlineData(1, 30, 1)]
    [InlineData(1, 45, 19)]
    [InlineData(6, 10, 17)]
    public void A_band_is_solved_exactly(int planes, int rows, int width)
    {
        Extent period = new(planes, rows, 40), band = period with { Columns = width };
        double[] kernel = EvenKernel(period, 3), x = Numbers.Uniform(band.Volume, 4);
        kernel[0] = 1.1 * kernel.Sum(Math.Abs);
        double[] values = [.. Points(band).Select(p => Points(band).Zip(x, (q, value) => kernel[Lag(period, p, q)] * value).Sum())];
        using var solver = new BandSolver(band, Twin.Three);

        solver.Factor([.. Points(band).Select(p => kernel[Lag(period, p, default)])]);
        solver.Solve(values);

        Numbers.AssertClose(x, values, 1e-12);
    }

    [Fact]
    public void One_band_is_filtered_onto_the_other() => Gen.Select(Gen.Int[1, 8], Gen.Int[1, 8], Gen.Int[0, 1000]).Holds(30, c =>
    {
        Extent period = new(1, Lengths[c.Item1], Lengths[c.Item2]), frame = Inside(period - new Extent(0, 1, 1), c.Item3);
        Extent below = new(1, period.Columns, period.Rows - frame.Rows), beside = new(1, period.Rows, period.Columns - frame.Columns);
        double[] kernel = EvenKernel(period, 1), x = Numbers.Uniform(below.Volume, 2), symbol = new double[Torus.SymbolLengthOf(period)];
        using var torus = new Torus(period, period, Twin.One);
        torus.RealPart(kernel, period, 1, symbol);
        using var coupling = new BandCoupling(period, frame, Twin.Three);
        using GuardedArray input = new(x), output = new(new double[beside.Volume]);

        coupling.Multiply(symbol, input.Span, output.Span);

        double Entry(Extent p, Extent q) =>
            kernel[Lag(period, p + new Extent(0, 0, frame.Columns), new(0, frame.Rows + q.Columns, q.Rows))];
        Numbers.AssertClose(
            [.. Points(beside).Select(p => Points(below).Zip(x, (q, v) => Entry(p, q) * v).Sum())], output.Span.ToArray(), 1e-12);
    });

    [Fact]
    public void Lapping_is_an_isometry_that_continues_the_frame_by_its_rule() =>
        Gen.Select(Gen.Int[1, 9], Gen.Int[1, 30], Gen.Int[1, 45], Gen.Int[0, 1000], Gen.Int[0, 2]).Holds(40, c =>
        {
            Extent period = new(c.Item1, c.Item2, c.Item3), frame = Inside(period, c.Item4);
            var rule = (Extension)c.Item5;
            var lapping = new Lapping(frame, period, rule, Twin.Three);
            double[] x = [.. Numbers.Uniform(frame.Volume, 1).Select(value => 2 + value)], y = Numbers.Uniform(period.Volume, 2);
            using GuardedArray spread = new(new double[period.Volume]), folded = new(new double[frame.Volume]);

            lapping.Spread(x, spread.Span);
            lapping.Fold(spread.Span, folded.Span);
            Numbers.AssertClose(x, folded.Span.ToArray(), 1e-14);
            lapping.Spread(x, spread.Span, scales: x);
            lapping.Fold(spread.Span, folded.Span, scales: x);
            Numbers.AssertClose([.. x.Select(value => value * value * value)], folded.Span.ToArray(), 1e-14);
            lapping.Spread(x, spread.Span);
            lapping.Fold(y, folded.Span);
            Assert.Equal(Numbers.Dot(y, spread.Span), Numbers.Dot(x, folded.Span), 1e-10);
            foreach (var (index, p) in Points(period).Index().Where(point => lapping.SourceOf(point.Index) >= 0))
            {
                int Source(int axis) =>
                    rule.Source(2 * p[axis] >= frame[axis] + period[axis] ? p[axis] - period[axis] : p[axis], frame[axis]);
                Assert.Equal((Source(0) * frame.Rows + Source(1)) * frame.Columns + Source(2), lapping.SourceOf(index));
                Assert.InRange(spread.Span[index] / x[lapping.SourceOf(index)], 1e-20, 1 + 1e-15);
            }
        });

    [Theory]
    [InlineData(1)]
    [InlineData(13)]
    [InlineData(7001)]
    public void A_search_space_matches_plain_loops(int length)
    {
        double[] b = Numbers.Uniform(length, 1), z = new double[length], gz = [.. z], p = [.. z], gp = [.. z], r = [.. b];
        double[] products = new double[SearchSpace.ProductCount];
        using var space = new SearchSpace(length, Twin.Three);
        space.Clear(b);
        for (int step = 0; step < 3; step++)
        {
            double[] d = Numbers.Uniform(length, 2 + step), gd = Numbers.Uniform(length, 9 + step);
            d.CopyTo(space.Direction);
            gd.CopyTo(space.DirectionImage);
            space.FindProducts(products);
            (double[], double[])[] pairs =
            [
                (z, z), (z, p), (z, d), (p, p), (p, d), (d, d),
                (z, gz), (z, gp), (z, gd), (p, gp), (p, gd), (d, gd),
                (z, r), (p, r), (d, r),
            ];
            Numbers.AssertClose([.. pairs.Select(pair => Numbers.Dot(pair.Item1, pair.Item2))], products, 1e-13);

            var sums = space.Move(0.3, -0.7, 1.1, 2, b);
            for (int i = 0; i < length; i++)
            {
                z[i] = 1.3 * z[i] + (p[i] = -0.7 * p[i] + 1.1 * d[i]);
                gz[i] = 1.3 * gz[i] + (gp[i] = -0.7 * gp[i] + 1.1 * gd[i]);
                r[i] = b[i] - z[i] - 2 * gz[i];
            }

            double[] misfit = [.. z.Zip(r, (a, c) => a + c)];
            Numbers.AssertClose([.. z, .. r], [.. space.Solution, .. space.Residual], 1e-14);
            Numbers.AssertClose(
                [Numbers.Dot(r, r), Numbers.Dot(misfit, misfit), Numbers.Dot(z, gz)], [sums.Residual, sums.Misfit, sums.Energy], 1e-13);
        }
    }

    private static IEnumerable<Extent> Points(Extent shape) =>
        Enumerable.Range(0, (int)shape.Volume).Select(
            i => new Extent(i / shape.Columns / shape.Rows, i / shape.Columns % shape.Rows, i % shape.Columns));

    private static int Lag(Extent period, Extent p, Extent q)
    {
        Extent lag = p - q + period;
        return (lag.Planes % period.Planes * period.Rows + lag.Rows % period.Rows) * period.Columns + lag.Columns % period.Columns;
    }

    private static Extent Inside(Extent period, int seed)
    {
        var random = new Random(seed);
        return Extent.From([.. period.ToArray(3).Select(length => random.Next((length + 2) / 3, length + 1))]);
    }

    private static double[] EvenKernel(Extent period, int seed)
    {
        double[] values = Numbers.Uniform(period.Volume, seed);
        return [.. Points(period).Select(p => values[Lag(period, p, default)] + values[Lag(period, default, p)])];
    }

    private static double[] KernelOf(Torus torus, ReadOnlySpan<double> symbol)
    {
        double[] kernel = new double[torus.Period.Volume];
        torus.CopyKernel(symbol, kernel);
        return kernel;
    }
}
