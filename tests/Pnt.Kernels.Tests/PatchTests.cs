namespace Pnt.Kernels.Tests;

public class PatchTests
{
    private const int Side = Cosines.Length, Size = GainNetwork.Size, Hidden = GainNetwork.Hidden;
    private const double Unit = 0.4;

    private static readonly float[] Values = [.. Numbers.Uniform(GainNetwork.ValueCount, 1).Select(value => (float)(0.2 * value))];
    private static readonly double[] Context = Numbers.Uniform(Size, 2).Times(0.5);

    private static readonly double[][] Basis =
    [
        .. Enumerable.Range(
            0, Size).Select(k => Enumerable.Range(0, Size).Select(i => Cosine(k / Side, i / Side) * Cosine(k % Side, i % Side)).ToArray()),
    ];

    [Theory]
    [InlineData(2, 2, 0, false)]
    [InlineData(7, 5, 1, true)]
    [InlineData(9, 97, 2, false)]
    [InlineData(131, 17, 3, false)]
    [InlineData(66, 23, 1, true)]
    public void The_shrinker_matches_a_patch_by_patch_twin(int rows, int columns, int round, bool isGuided)
    {
        double[] picture = [.. Numbers.Uniform(rows * columns, 3).Select(value => 50 + value)];
        double[] guide = isGuided ? [.. picture.Zip(Numbers.Uniform(picture.Length, 4), (a, b) => 3 * a + b)] : [];
        PatchRound settings = new(new(Values), Unit, round);
        using PatchShrinker alone = new(rows, columns, Twin.One), shared = new(rows, columns, Twin.Three);
        using GuardedArray input = new(picture), output = new([.. picture.Select(_ => double.NaN)]);
        double[] again = new double[picture.Length];

        shared.Shrink(settings, Context, input.Span, guide, output.Span);
        alone.Shrink(settings, Context, picture, guide, again);

        double[] expected = Naive(picture, guide, rows, columns, settings);
        Numbers.AssertClose([.. expected.Select(value => value - 50)], [.. again.Select(value => value - 50)], 1e-4);
        Assert.Equal(again, output.Span.ToArray());
    }

    private static double Cosine(int frequency, int point) =>
        (frequency == 0 ? Math.Sqrt(0.125) : 0.5) * Math.Cos(Math.PI * frequency * (2 * point + 1) / 16);

    private static double[] Naive(double[] picture, double[] guide, int rows, int columns, PatchRound round)
    {
        static int Mirror(int at, int length) =>
            (at % (2 * length) + 2 * length) % (2 * length) is var i && i < length ? i : 2 * length - 1 - i;
        double[] sums = new double[picture.Length], cover = new double[picture.Length];
        for (int top = -6 - round.RowShift; top < rows; top += 2)
        {
            for (int left = -6 - round.ColumnShift; left < columns; left += 2)
            {
                int[] points =
                    [.. Enumerable.Range(0, Size).Select(i => Mirror(top + i / Side, rows) * columns + Mirror(left + i % Side, columns))];
                double[] Transform(double[] source) =>
                    [.. Basis.Select(cosine => Numbers.Dot(cosine, [.. points.Select(i => source[i] / Unit)]))];
                var (kept, weight) = Shrink(Transform(picture), guide.Length > 0 ? Transform(guide) : new double[Size]);
                foreach (int i in Enumerable.Range(0, Size).Where(i => (uint)(top + i / Side) < rows && (uint)(left + i % Side) < columns))
                {
                    sums[points[i]] += weight * Unit * kept.Select((value, k) => value * Basis[k][i]).Sum();
                    cover[points[i]] += weight;
                }
            }
        }

        return [.. sums.Zip(cover, (sum, weight) => sum / weight)];
    }

    private static (double[] Kept, double Weight) Shrink(double[] own, double[] leader)
    {
        leader[0] = 0;
        double[] trusted = [.. leader.Select((value, k) => (Context[k] + 0.5) * value)];
        double[] taken = leader.Times(Numbers.Dot(trusted, own) / (6 + Numbers.Dot(trusted, leader)));
        double[] rest = [.. own.Zip(taken, (a, b) => a - b)];
        double[] sizes =
            [.. rest.Select((c, k) => k == 0 ? 0 : (BitConverter.SingleToInt32Bits((float)(c * c + 0.05)) / 8388608.0 - 127) / 4)];
        var values = new Queue<float>(Values);
        double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => (double)values.Dequeue())];
        double[] Layer(int outputs, double[] input) =>
            [.. Enumerable.Range(0, outputs).Select(_ => Numbers.Dot(Take(input.Length), input))];
        double[] Add(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x + y)];
        double[] Rectified(double[] a) => [.. a.Select(x => Math.Max(x, 0))];

        double[] first = Rectified(Add(Add(Layer(Hidden, sizes), Layer(Hidden, Context)), Take(Hidden)));
        double[] second = Rectified(Add(Layer(Hidden, first), Take(Hidden)));
        double[] raw = Add(Add(Layer(Size, second), Take(Size)), [.. Take(Size).Zip(sizes, (a, b) => a * b)]);
        double[] squeezed = [.. raw.Select(value => value / (1 + Math.Abs(value)))];
        return ([.. rest.Select((c, k) => taken[k] + (k == 0 ? 1 : 0.5 + 0.7 * squeezed[k]) * c)], Math.Pow(1 + squeezed[0], 2) + 0.01);
    }
}
