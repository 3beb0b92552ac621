namespace Pnt.Gallery;

/// <summary>Two first-kind equations by the midpoint rule, as defined in Hansen's Regularization Tools (1994).</summary>
internal static class IntegralEquations
{
    /// <summary>The inverse heat equation on [0, 1], a Volterra equation.</summary>
    public static (double[] Matrix, double[] Solution) Heat(int n)
    {
        double[] reversedKernel = [.. Enumerable.Range(0, n).Select(i => (n - i - 0.5) / n)
            .Select(t => Math.Pow(t, -1.5) * Math.Exp(-1 / (4 * t)) / (2 * n * Math.Sqrt(Math.PI)))];
        double[] matrix = new double[n * n];
        for (int row = 0; row < n; row++)
        {
            reversedKernel.AsSpan(n - 1 - row).CopyTo(matrix.AsSpan(row * n));
        }

        return (matrix, [.. Enumerable.Range(1, n).Select(i => 20.0 * i / n).Select(s => s switch
        {
            < 2 => 0.1875 * s * s,
            < 3 => 0.75 + (s - 2) * (3 - s),
            <= 10 => 0.75 * Math.Exp(6 - 2 * s),
            _ => 0,
        })]);
    }

    /// <summary>Light through a slit, on [−π/2, π/2].</summary>
    public static (double[] Matrix, double[] Solution) Shaw(int n)
    {
        double[] angles = [.. Enumerable.Range(0, n).Select(i => (i + 0.5) * Math.PI / n - Math.PI / 2)];
        (double Sin, double Cos)[] points = Array.ConvertAll(angles, Math.SinCos);
        double[] matrix = new double[n * n];
        for (int i = 0; i < matrix.Length; i++)
        {
            var (a, b) = (points[i / n], points[i % n]);
            double u = Math.PI * (a.Sin + b.Sin);
            double amplitude = (a.Cos + b.Cos) * (u == 0 ? 1 : Math.Sin(u) / u);
            matrix[i] = Math.PI / n * amplitude * amplitude;
        }

        return (matrix, Array.ConvertAll(angles, t => 2 * Math.Exp(-6 * (t - 0.8) * (t - 0.8)) + Math.Exp(-2 * (t + 0.5) * (t + 0.5))));
    }
}
