namespace Pnt.Solver;

/// <summary>The point spread functions that have a formula. Each is a square of odd side, and sums to 1.</summary>
internal static class NamedPsfs
{
    /// <summary>The largest σ, radius or length, in pixels.</summary>
    public const int MaxExtent = 1000;

    public static readonly (string Kind, string[] Names)[] Kinds =
    [
        ("gaussian", ["sigma"]),
        ("defocus", ["radius", "edge"]),
        ("motion", ["length", "angle"]),
        ("moffat", ["fwhm", "beta"]),
        ("airy", ["radius"]),
        ("widefield", ["na", "index", "wavelength", "pixel", "step"]),
        ("confocal", ["na", "index", "wavelength", "pixel", "step", "pinhole"]),
    ];

    // In standard deviations, as in SciPy.
    private const int GaussianReach = 4;

    /// <summary>The PSF of a text such as gaussian:sigma=2, for a frame of the data.</summary>
    public static ShapedArray Of(Spec spec, int[] frame) => spec.Kind switch
    {
        "gaussian" => Gaussian(spec.Required("sigma")),
        "defocus" => Defocus(spec.Required("radius"), spec["edge"] ?? 0),
        "motion" => Motion(spec.Required("length"), spec["angle"] ?? 0),
        "moffat" => Moffat(spec.Required("fwhm"), spec["beta"] ?? 2.5),
        "airy" => Airy(spec.Required("radius")),
        _ => OpticalPsfs.Parse(spec, frame),
    };

    public static ShapedArray Gaussian(double sigma)
    {
        int reach = (int)(GaussianReach * Checked(sigma) + 0.5);
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(i => Math.Exp(-0.5 * (i / sigma) * (i / sigma)))];
        return Tabulate(reach, (x, y) => taps[reach - y] * taps[reach + x]);
    }

    /// <summary>Its rim falls to 0 over the width of the edge.</summary>
    public static ShapedArray Defocus(double radius, double edge = 0) => edge == 0
        ? Tabulate((int)Checked(radius), (x, y) => x * x + y * y <= radius * radius ? 1 : 0)
        : Tabulate((int)(Checked(radius) + Checked(edge) / 2), (x, y) => Math.Clamp((radius - double.Hypot(x, y)) / edge + 0.5, 0, 1));

    /// <summary>(1 + r²/α²) to the power −β, out to where it has lost little of its light, but no further than some widths.</summary>
    public static ShapedArray Moffat(double fullWidth, double beta)
    {
        const double LostShare = 0.002, MostWidths = 8;
        if (beta is not (> 1 and <= 1000))
        {
            throw new ArgumentException("beta must be above 1, and at most 1000. Seeing has 2.5 to 4.8.");
        }

        double alpha = Checked(fullWidth) / 2 / Math.Sqrt(Math.Pow(2, 1 / beta) - 1);
        double reach = Math.Min(alpha * Math.Sqrt(Math.Pow(LostShare, 1 / (1 - beta)) - 1), MostWidths * fullWidth);
        return Tabulate((int)Math.Min(Math.Ceiling(reach), MaxExtent), (x, y) => Math.Pow(1 + (x * x + y * y) / (alpha * alpha), -beta));
    }

    /// <summary>The radius is that of the first dark ring.</summary>
    public static ShapedArray Airy(double radius)
    {
        const double FirstZero = 3.8317059702075125, Radii = 8;
        double Intensity(double v) => v == 0 ? 1 : Math.Pow(2 * OpticalPsfs.Bessel(1, v) / v, 2);
        return Tabulate((int)Math.Min(Radii * Checked(radius), MaxExtent), (x, y) => Intensity(FirstZero * double.Hypot(x, y) / radius));
    }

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
