namespace Pnt.Solver;

/// <summary>The point spread functions that have a formula. Each is a square of odd side, and sums to 1.</summary>
internal static class NamedPsfs
{
    /// <summary>The largest σ, radius or length, in pixels.</summary>
    public const int MaxExtent = 1000;

    public static readonly (string Kind, string[] Names)[] Kinds =
        [("gaussian", ["sigma"]), ("defocus", ["radius"]), ("motion", ["length", "angle"])];

    // In standard deviations, as in SciPy.
    private const int GaussianReach = 4;

    /// <summary>The PSF of a text such as gaussian:sigma=2.</summary>
    public static ShapedArray Parse(string text)
    {
        Spec spec = Spec.Parse(text, Kinds);
        return spec.Kind switch
        {
            "gaussian" => Gaussian(spec.Required("sigma")),
            "defocus" => Defocus(spec.Required("radius")),
            _ => Motion(spec.Required("length"), spec["angle"] ?? 0),
        };
    }

    public static ShapedArray Gaussian(double sigma)
    {
        int reach = (int)(GaussianReach * Checked(sigma) + 0.5);
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(i => Math.Exp(-0.5 * (i / sigma) * (i / sigma)))];
        return Tabulate(reach, (x, y) => taps[reach - y] * taps[reach + x]);
    }

    public static ShapedArray Defocus(double radius) => Tabulate((int)Checked(radius), (x, y) => x * x + y * y <= radius * radius ? 1 : 0);

    public static ShapedArray Motion(double length, double degrees)
    {
        double half = Math.Max(Checked(length) - 1, 0) / 2;
        var (sin, cos) = double.SinCosPi(double.IsFinite(degrees) ? degrees / 180 : throw new ArgumentOutOfRangeException(nameof(degrees)));
        return Tabulate((int)Math.Ceiling(half), (x, y) =>
        {
            double pastEnd = Math.Max(0, Math.Abs(x * cos + y * sin) - half);
            return Math.Max(0, 1 - double.Hypot(pastEnd, y * cos - x * sin));
        });
    }

    public static double Checked(double extent) => extent is > 0 and <= MaxExtent
        ? extent
        : throw new ArgumentOutOfRangeException(
            nameof(extent), $"Expected a size above 0 and at most {MaxExtent} pixels, but got {extent}.");

    /// <summary>A function of the offset from the centre, with x to the right and y up.</summary>
    private static ShapedArray Tabulate(int reach, Func<int, int, double> weight)
    {
        int side = 2 * reach + 1;
        double[] taps = new double[side * side];
        for (int i = 0; i < taps.Length; i++)
        {
            taps[i] = weight(i % side - reach, reach - i / side);
        }

        double sum = taps.Sum();
        return new([side, side], Array.ConvertAll(taps, tap => tap / sum));
    }
}
