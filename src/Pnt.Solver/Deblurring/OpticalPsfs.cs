using System.Numerics;

namespace Pnt.Solver;

/// <summary>The PSFs of an ideal microscope, by scalar diffraction from an evenly lit pupil. Lengths are in microns.</summary>
internal sealed record OpticalPsfs(double Aperture, double Index, double Wavelength, double Pixel)
{
    // Tables have this many points to the radius of the Airy disc.
    private const int PointsPerDisc = 24;

    // The PSF reaches this many Airy radii from the axis, and this many depths of field from the focus.
    private const double Discs = 4, WidefieldDepths = 2.5, ConfocalDepths = 1.5;

    // It holds this share of the width of the cone of light. The rest of the haze is too flat to matter.
    private const double ConeShare = 0.4;

    // Light has no wavelength of this many microns, but many of this many nanometres.
    private const double LongestWavelength = 50;
    private const double MostTaps = 1 << 24;

    private double AiryRadius => 0.61 * Wavelength / Aperture;

    /// <summary>A volume's frame gets all the planes that it can see, and any other the focal plane.</summary>
    public static ShapedArray Parse(Spec spec, int[] frame)
    {
        OpticalPsfs optics = new(Size(spec, "na"), Size(spec, "index"), Size(spec, "wavelength"), Size(spec, "pixel"));
        if (optics.Aperture >= optics.Index)
        {
            throw new ArgumentException("na must be below the immersion's index: 1 for air, 1.33 for water, 1.515 for oil.");
        }

        if (optics.Wavelength > LongestWavelength || optics.Pixel > LongestWavelength)
        {
            throw new ArgumentException("Lengths are in microns. Green light is wavelength=0.52, and pixels of 65 nm are pixel=0.065.");
        }

        double? pinhole = spec.Kind == "widefield" ? null : spec["pinhole"] is null ? 2 * optics.AiryRadius : Size(spec, "pinhole");
        return optics.Tabulate(frame.Length == 3 ? Size(spec, "step") : 0, frame, pinhole);
    }

    /// <summary>Bessel's integral for J₀ or J₁, by the midpoint rule, which is exact once it has more points than x / 2.</summary>
    public static double Bessel(int order, double x)
    {
        int count = (int)(0.6 * x) + 12;
        double sum = 0;
        for (int i = 0; i < count; i++)
        {
            double angle = Math.PI * (i + 0.5) / count;
            sum += Math.Cos(order * angle - x * Math.Sin(angle));
        }

        return sum / count;
    }

    private static double Size(Spec spec, string name) => spec.Required(name) is > 0 and double value
        ? value
        : throw new ArgumentException($"{name} must be above 0.");

    private static double Interpolate(double[] table, double at) =>
        at >= table.Length - 1 ? 0 : double.Lerp(table[(int)at], table[(int)at + 1], at - (int)at);

    private ShapedArray Tabulate(double step, int[] frame, double? pinhole)
    {
        double depth = (pinhole is null ? WidefieldDepths : ConfocalDepths) * 2 * Index * Wavelength / (Aperture * Aperture);
        int planes = step > 0 ? (int)Math.Min(Math.Ceiling(depth / step), frame[0] - 1) : 0;
        double cone = pinhole is null ? ConeShare * planes * step * Math.Tan(Math.Asin(Math.Min(Aperture / Index, 0.9))) : 0;
        int reach =
            (int)Math.Min(Math.Ceiling((Discs * AiryRadius + cone) / Pixel), Math.Max(frame[^1], frame[Math.Max(frame.Length - 2, 0)]));
        int side = 2 * reach + 1;
        if ((2.0 * planes + 1) * side * side > MostTaps || pinhole > 4 * Discs * AiryRadius || planes * step > 2 * depth)
        {
            throw new ArgumentException("The pixel, the step or the pinhole is out of all proportion. Lengths are in microns.");
        }

        // Where pixels are wider than the disc, the table ends with the light.
        double spacing = AiryRadius / PointsPerDisc, widest = Math.Min(Math.Sqrt(2) * reach * Pixel, 2 * (Discs * AiryRadius + cone));
        double[][] tables = Intensities(planes, step, spacing, (int)((widest + (pinhole ?? 0) / 2) / spacing) + 2);
        double[] taps = new double[(2 * planes + 1) * side * side];
        for (int plane = 0; plane <= planes; plane++)
        {
            double[] table = pinhole is { } width ? ThroughPinhole(tables[plane], width / 2 / spacing) : tables[plane];
            for (int i = 0; i < side * side; i++)
            {
                double value = Interpolate(table, double.Hypot(i / side - reach, i % side - reach) * Pixel / spacing);
                taps[(planes + plane) * side * side + i] = taps[(planes - plane) * side * side + i] = value;
            }
        }

        return new(step > 0 ? [2 * planes + 1, side, side] : [side, side], taps);
    }

    /// <summary>For each plane and radius: |∫ J₀(2π f r) exp(2πi z √(n²/λ² − f²)) f df|², over the pupil's frequencies f.</summary>
    private double[][] Intensities(int planes, double step, double spacing, int radii)
    {
        const int Rings = 200;
        double[] frequencies = [.. Enumerable.Range(0, Rings).Select(ring => (ring + 0.5) / Rings * Aperture / Wavelength)];
        Complex Wave(int plane, double f) =>
            Complex.FromPolarCoordinates(f, Math.Tau * plane * step * Math.Sqrt(Math.Pow(Index / Wavelength, 2) - f * f));
        Complex[][] waves = [.. Enumerable.Range(0, planes + 1).Select(plane => Array.ConvertAll(frequencies, f => Wave(plane, f)))];
        double[][] tables = Array.ConvertAll(waves, _ => new double[radii]);
        for (int radius = 0; radius < radii; radius++)
        {
            double[] rings = Array.ConvertAll(frequencies, f => Bessel(0, Math.Tau * f * radius * spacing));
            for (int plane = 0; plane <= planes; plane++)
            {
                Complex field = 0;
                for (int ring = 0; ring < Rings; ring++)
                {
                    field += rings[ring] * waves[plane][ring];
                }

                tables[plane][radius] = field.Real * field.Real + field.Imaginary * field.Imaginary;
            }
        }

        return tables;
    }

    /// <summary>The light that excites a point, times the share of its own light that passes the pinhole.</summary>
    private static double[] ThroughPinhole(double[] table, double radius)
    {
        const int Rings = 24, Spokes = 24;
        double[] passed = new double[table.Length];
        for (int point = 0; point < Rings * Spokes; point++)
        {
            double distance = (point / Spokes + 0.5) / Rings * radius;
            var (sin, cos) = double.SinCosPi((point % Spokes + 0.5) / Spokes);
            for (int i = 0; i < table.Length; i++)
            {
                passed[i] += distance * table[i] * Interpolate(table, double.Hypot(i + distance * cos, distance * sin));
            }
        }

        return passed;
    }
}
