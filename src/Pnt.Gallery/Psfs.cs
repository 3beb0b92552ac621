using System.Numerics;
using Pnt.Solver;

namespace Pnt.Gallery;

/// <summary>Point spread functions. Each sums to 1, and has its centre at half of each side, rounded down.</summary>
public static class Psfs
{
    /// <summary>The largest σ, radius, length or side, in pixels.</summary>
    public const int MaxExtent = NamedPsfs.MaxExtent;

    /// <summary>A Gaussian, cut off at four standard deviations as in SciPy.</summary>
    /// <param name="sigma">The standard deviation in pixels.</param>
    public static Picture Gaussian(double sigma) => ToPicture(NamedPsfs.Gaussian(sigma));

    /// <summary>An out-of-focus lens: equal weight on every pixel whose centre is within the radius.</summary>
    /// <param name="radius">The radius in pixels.</param>
    public static Picture Defocus(double radius) => ToPicture(NamedPsfs.Defocus(radius));

    /// <summary>Steady motion along a straight line. Along an axis, a length of 9 is nine equal taps.</summary>
    /// <param name="length">The length in pixels.</param>
    /// <param name="degrees">The direction, counter-clockwise from the right.</param>
    public static Picture Motion(double length, double degrees) => ToPicture(NamedPsfs.Motion(length, degrees));

    /// <summary>Camera shake: a random smooth path about its centroid.</summary>
    /// <param name="size">The side in pixels, at least 3.</param>
    /// <param name="seed">Picks the path.</param>
    public static Picture Shake(int size, int seed)
    {
        const int Samples = 2000;
        const int Harmonics = 5;
        ArgumentOutOfRangeException.ThrowIfLessThan(NamedPsfs.Checked(size), 3, nameof(size));
        var random = new Random(seed);
        Complex[] amplitudes = [.. Enumerable.Range(1, Harmonics).Select(k => new Complex(random.NextNormal(), random.NextNormal()) / k)];
        Complex[] path = [.. Enumerable.Range(0, Samples).Select(i => Enumerable.Range(0, Harmonics)
            .Aggregate(Complex.Zero, (sum, k) => sum + amplitudes[k] * double.CosPi((k + 1) * (i + 0.5) / Samples)))];

        // Each sample is shared among four pixels, which must all be inside.
        double scale = ((size - 1) / 2 - 1e-9) / path.Max(point => Math.Max(Math.Abs(point.Real), Math.Abs(point.Imaginary)));
        double[] taps = new double[size * size];
        foreach (Complex point in path)
        {
            var (x, y) = (size / 2 + scale * point.Real, size / 2 + scale * point.Imaginary);
            var (corner, right, down) = ((int)y * size + (int)x, x % 1, y % 1);
            taps[corner] += (1 - down) * (1 - right);
            taps[corner + 1] += (1 - down) * right;
            taps[corner + size] += down * (1 - right);
            taps[corner + size + 1] += down * right;
        }

        return Normalized(new(size, size, taps));
    }

    /// <summary>A star seen through a telescope and turbulent air, in a short exposure. It is dense and of high rank.</summary>
    /// <param name="size">The side in pixels.</param>
    /// <param name="seed">Picks the turbulence.</param>
    public static Picture Speckle(int size, int seed)
    {
        const int Waves = 60;
        const double PhaseScale = 1.1;
        var random = new Random(seed);

        // The phase is a sum of plane waves, from one to sixteen across the pupil, with Kolmogorov's spectrum.
        var waves = Enumerable.Range(0, Waves).Select(i => Math.Pow(16, (double)i / Waves)).Select(cycles => (
            Vector: Complex.FromPolarCoordinates(Math.PI * cycles, 2 * Math.PI * random.NextDouble()),
            Amplitude: PhaseScale * Math.Pow(cycles, -5.0 / 6) * random.NextNormal() / 2,
            Phase: 2 * Math.PI * random.NextDouble())).ToArray();
        int pupil = Math.Max(2, (int)(NamedPsfs.Checked(size) * 0.75));
        Complex[] field = [.. Enumerable.Range(0, pupil * pupil).Select(i =>
        {
            var (x, y) = ((2.0 * (i % pupil) + 1) / pupil - 1, (2.0 * (i / pupil) + 1) / pupil - 1);
            double phase = waves.Sum(wave => wave.Amplitude * Math.Cos(wave.Vector.Real * x + wave.Vector.Imaginary * y + wave.Phase));
            return Complex.FromPolarCoordinates(x * x + y * y <= 1 ? 1 : 0, phase);
        })];

        Complex[] image = FarField(FarField(field, pupil, size), pupil, size);
        return Normalized(new(size, size, Array.ConvertAll(image, value => value.Magnitude * value.Magnitude)));
    }

    /// <summary>The diffraction sum along each row of a given width, written as a column.</summary>
    private static Complex[] FarField(Complex[] rows, int width, int size)
    {
        Complex[] turns = [.. Enumerable.Range(0, size).Select(i => Complex.FromPolarCoordinates(1, -2 * Math.PI * i / size))];
        int height = rows.Length / width;
        var result = new Complex[size * height];
        for (int i = 0; i < result.Length; i++)
        {
            var (frequency, row) = (i / height + size - size / 2, i % height);
            for (int column = 0; column < width; column++)
            {
                result[i] += rows[row * width + column] * turns[frequency * column % size];
            }
        }

        return result;
    }

    private static Picture ToPicture(ShapedArray psf) => new(psf.Shape[0], psf.Shape[1], psf.Values.ToArray());

    private static Picture Normalized(Picture psf) => psf.DividedBy(values => values.Sum());
}
