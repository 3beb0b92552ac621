namespace Pnt.Kernels.Tests;

public class FitPassTests
{
    private const double Tolerance = 1e-12;
    private static readonly (double Low, double High) Bounds = (-0.4, 0.6);

    public static TheoryData<int> Lengths => [1, 7, 17, 2049, 70_003];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void The_pull_and_the_deviance_match_their_formulas(int length)
    {
        double[] b = Numbers.Uniform(length, 1).Times(3), m = Positive(length, 2), w = Positive(length, 3);
        w[length / 2] = length > 1 ? 0 : 1;
        using GuardedArray data = new(b), precision = new(w), target = new(m);
        double[] pull = Each(length, i => w[i] * (b[i] - m[i])), squares = Each(length, i => pull[i] * (b[i] - m[i]));

        var (misfit, excess) = FitPasses.Pull(Twin.Three, data.Span, target.Span, precision.Span, 0.5, target.Span);

        Numbers.AssertClose([squares.Sum(), squares.Sum(square => Math.Max(square - 0.5, 0))], [misfit, excess], Tolerance);
        Numbers.AssertClose(pull, target.Span.ToArray(), Tolerance);
        foreach (double gain in (double[])[0, 0.7])
        {
            m.CopyTo(target.Span);
            double[] slopes = Each(length, i => w[i] == 0 ? 0 : (m[i] - b[i]) / (1 / w[i] + gain * m[i]));
            double Cost(int i) => w[i] == 0 ? 0
                : gain == 0 ? squares[i] / 2
                : m[i] / gain - (b[i] + 1 / (gain * w[i])) * Math.Log(1 + gain * w[i] * m[i]) / gain;

            var found = FitPasses.Deviance(Twin.Three, data.Span, precision.Span, gain, target.Span);

            Numbers.AssertClose(
                [Each(length, Cost).Sum(), Each(length, i => slopes[i] * (m[i] - b[i])).Sum()], [found.Cost, found.Misfit], 1e-9);
            Numbers.AssertClose(slopes, target.Span.ToArray(), Tolerance);
            Assert.Equal(found, FitPasses.Deviance(Twin.One, b, w, gain, [.. m]));
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Shrinking_bounding_and_powers_match_loops(int length)
    {
        double[] x = Numbers.Uniform(length, 1), u = Numbers.Uniform(length, 2);
        using GuardedArray values = new(x), dual = new(u), target = new(new double[length]);
        double Within(double value) => Math.Clamp(value, Bounds.Low, Bounds.High);
        double[] v = Each(length, i => Within(Math.Sign(x[i] + u[i]) * Math.Max(Math.Abs(x[i] + u[i]) - 0.3, 0)));
        double[] ahead = Each(length, i => x[i] + 0.5 * u[i] - Within(x[i] + 0.5 * u[i]));

        var (slope, curvature) = FitPasses.AlongLine(Twin.Three, values.Span, 0.5, dual.Span, Bounds);
        Numbers.AssertClose(
            [Numbers.Dot(u, ahead), Each(length, i => ahead[i] == 0 ? 0 : u[i] * u[i]).Sum()], [slope, curvature], Tolerance);

        double change = FitPasses.Split(Twin.Three, values.Span, 0.3, Bounds, dual.Span, target.Span);
        Numbers.AssertClose(Each(length, i => Math.Pow(x[i] - v[i], 2)).Sum(), change, Tolerance);
        Numbers.AssertClose(Each(length, i => x[i] + u[i] - v[i]), dual.Span.ToArray(), Tolerance);
        Numbers.AssertClose(Each(length, i => 2 * v[i] - x[i] - u[i]), target.Span.ToArray(), Tolerance);

        double[] excess = Each(length, i => x[i] - Within(x[i]));
        Numbers.AssertClose(Numbers.Dot(excess, excess), FitPasses.Excess(Twin.Three, values.Span, Bounds, target.Span), Tolerance);
        Assert.Equal(excess, target.Span.ToArray());

        FitPasses.Clamp(Twin.Three, values.Span, Bounds);
        Assert.Equal(x.Select(Within), values.Span.ToArray());
        FitPasses.Power(Twin.Three, 2, 3, quarters: -3, values.Span);
        Numbers.AssertClose(Each(length, i => Math.Pow(2 + 3 * Within(x[i]), -0.75)), values.Span.ToArray(), Tolerance);
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Searches_and_conversions_match_loops(int length)
    {
        double[] x = Numbers.Uniform(length, 1), holed = [.. x], wide = new double[length];
        float[] narrow = new float[length];
        holed[length * 2 / 3] = length > 1 ? double.NaN : holed[0];
        double[] rest = [.. holed.Where(double.IsFinite)];

        Assert.Equal((rest.Min(), rest.Max()), Finite.Range(holed));
        Assert.Equal((length, length > 1 ? length * 2 / 3 : 1), (Lines.CountBeforeNaN(x), Lines.CountBeforeNaN(holed)));
        Lines.Narrow(x, narrow);
        Lines.Widen(narrow, wide);
        Assert.Equal(x.Select(value => (double)(float)value), wide);
        Lines.AddScaled(-1, x, wide);
        Assert.Equal(x.Select(value => (float)value - value), wide);
    }

    [Fact]
    public void The_quick_searches_pass_over_no_peak_and_no_jump()
    {
        const int Near = 1, Far = 13;
        const double Margin = 1.3, Factor = 2;
        double[] x = Numbers.Uniform(3001, 1);
        using GuardedArray values = new(x);
        bool Passes(int i, int step) =>
            x[i] - Math.Max(x[i - step], x[i + step]) > Margin || Math.Min(x[i - step], x[i + step]) - x[i] > Margin;
        bool Jumps(int i) => Math.Abs(x[i] - x[i - Far]) > Margin + Factor * Math.Abs(x[i - Far] - x[i - 2 * Far]);

        for (int start = 2 * Far; start < x.Length - 10 * Far; start++)
        {
            IEnumerable<int> ahead = Enumerable.Range(start, x.Length - start);
            int calm = ahead.TakeWhile(i => i + Far < x.Length && !Passes(i, Near) && !Passes(i, Far)).Count();
            int skipped = Peaks.Skip(values.Span, start, Near, Far, Margin);
            Assert.True(skipped == calm || (skipped < calm && start + skipped > x.Length - 3 * Far));
            Assert.Equal(ahead.TakeWhile(i => !Jumps(i)).Count(), Peaks.SkipGentle(values.Span, start, Far, Factor, Margin));
        }
    }

    private static double[] Positive(int length, int seed) => [.. Numbers.Uniform(length, seed).Select(value => 1.1 + value)];

    private static double[] Each(int length, Func<int, double> value) => [.. Enumerable.Range(0, length).Select(value)];
}
