namespace Pnt.Tests;

internal static class Numbers
{
    public static double[] Uniform(long length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, (int)length).Select(_ => 2 * random.NextDouble() - 1)];
    }

    public static double[] Normal(int length, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, length)
            .Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()))];
    }

    public static double[] Times(this double[] values, double factor) => [.. values.Select(value => factor * value)];

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Assert.Equal(x.Length, y.Length);
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    /// <summary>The norm of the difference over the norm of the expected values.</summary>
    public static double Distance(double[] expected, double[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        double difference = Norm([.. expected.Zip(actual, (a, b) => a - b)]);
        return difference == 0 ? 0 : difference / Norm(expected);
    }

    public static void AssertClose(double[] expected, double[] actual, double tolerance)
    {
        double distance = Distance(expected, actual);
        Assert.True(distance <= tolerance, $"The relative distance is {distance:E2}, above {tolerance:E2}.");
    }

    public static void AssertClose(double expected, double actual, double tolerance) => AssertClose([expected], [actual], tolerance);
}
