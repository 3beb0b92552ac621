namespace Pnt.Kernels.Tests;

public class VectorTests
{
    private const double Tolerance = 1e-12;

    public static TheoryData<int> Lengths => [1, 7, 16, 17, 2047, 2049, 70_003, 600_001];

    [Theory]
    [InlineData(3)]
    [InlineData(5003)]
    public void A_weighted_sum_in_place_and_the_arithmetic_on_lines_match_loops(int length)
    {
        double[] w = Numbers.Uniform(length, 1), y = Numbers.Uniform(length, 2), z = Numbers.Uniform(length, 3);
        using GuardedArray guarded = new(z);

        VectorPasses.MultiplyAdd(Twin.Three, w, guarded.Span, y, guarded.Span);
        Numbers.AssertClose(Numbers.Dot(w, y), Lines.Dot(w, y), 1e-12);
        Numbers.AssertClose(w.Zip(y, (a, b) => a * Math.Log(1 + 0.5 * b)).Sum(), Lines.SumOfLogs(w, 0.5, y), 1e-12);
        double[] windowed = new double[length];
        Lines.Window(y, 0.3, 2, w, windowed);
        Assert.Equal(w.Zip(y, (a, b) => 2 * a * (b - 0.3)), windowed);

        Numbers.AssertClose([.. z.Select((value, i) => w[i] * value + y[i])], guarded.Span.ToArray(), 1e-15);
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Sums_match_the_twin_and_do_not_depend_on_the_team(int length)
    {
        double[] x = [.. Numbers.Uniform(length, 1).Select(Math.Abs)], y = [.. Numbers.Uniform(length, 2).Select(Math.Abs)];
        using GuardedArray gx = new(x), gy = new(y);

        var moments = VectorPasses.Moments(Twin.Three, gx.Span, gy.Span);

        Numbers.AssertClose(
            [Numbers.Dot(x, y), Numbers.Dot(x, x), Numbers.Dot(y, y)],
            [moments.Cross, moments.XSquared, moments.YSquared],
            Tolerance);
        Assert.Equal(moments, VectorPasses.Moments(Twin.One, x, y));
        Assert.Equal(moments.Cross, VectorPasses.Dot(Twin.Three, gx.Span, gy.Span));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Updates_match_the_twin_in_place(int length)
    {
        double[] w = Numbers.Uniform(length, 1), x = Numbers.Uniform(length, 2), y = Numbers.Uniform(length, 3);
        using GuardedArray gw = new(w), gx = new(x), gy = new(y);
        double[] z = [.. Enumerable.Range(0, length).Select(i => 2 * w[i] * x[i] - 3 * y[i])];

        Numbers.AssertClose(
            Numbers.Dot(z, z),
            VectorPasses.CombineWeighted(Twin.Three, gw.Span, 2, gx.Span, -3, gy.Span, gy.Span),
            Tolerance);
        Numbers.AssertClose(z, gy.Span.ToArray(), Tolerance);
        Numbers.AssertClose([.. w.Zip(z, (a, b) => a * b)], gx.Span.ToArray(), Tolerance);

        VectorPasses.Multiply(Twin.Three, gw.Span, x, gx.Span);
        Numbers.AssertClose(Numbers.Dot(z, z), VectorPasses.Combine(Twin.Three, 2, gx.Span, -3, y, gx.Span), Tolerance);
        Numbers.AssertClose(z, gx.Span.ToArray(), Tolerance);

        VectorPasses.Scale(Twin.Three, -0.5, gw.Span, gw.Span);
        Assert.Equal(w.Times(-0.5), gw.Span.ToArray());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 19)]
    [InlineData(6, 2051)]
    [InlineData(13, 30_001)]
    public void Gram_Schmidt_products_match_the_twin(int count, int length)
    {
        double[] vectors = Numbers.Uniform(count * length, 9);
        Twin.AssertMatches(team => new StackProduct(vectors, count, length, team), count, length, Entries, Tolerance);

        void Entries(Twin.AddEntry add)
        {
            for (int i = 0; i < vectors.Length; i++)
            {
                add(i / length, i % length, vectors[i]);
            }
        }
    }

    private sealed class StackProduct : ILinearMap
    {
        private readonly VectorStack _stack;

        public StackProduct(double[] vectors, int count, int length, WorkerTeam team)
        {
            _stack = new(count + 2, length, team);
            for (int j = 0; j < count; j++)
            {
                vectors.AsSpan(j * length, length).CopyTo(_stack[j]);
            }
        }

        public double Cost => 0;

        public long Bytes => 0;

        public void Multiply(ReadOnlySpan<double> input, Span<double> output) => _stack.Project(input, output);

        public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
        {
            output.Clear();
            _stack.Accumulate(input, output);
        }

        public void Dispose() => _stack.Dispose();
    }
}
