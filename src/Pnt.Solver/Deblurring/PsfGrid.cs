namespace Pnt.Solver;

/// <summary>Brings a PSF that was saved on another grid onto that of the data.</summary>
internal static class PsfGrid
{
    // Pixel sizes that differ by less are the same, as far as a calibration can tell.
    private const double SameSize = 0.02;

    // Beyond this factor a calibration is more likely wrong than the PSF usable.
    private const double MostScale = 20, MostTaps = 1 << 26;

    // A PSF is in its corner if it is this much narrower about that, and has this share of its weight on either side of each seam.
    private const double Narrower = 0.25, LeastSide = 0.05;

    /// <summary>Programs that convolve by Fourier transforms keep a PSF's centre at index 0, and wrap the rest round.</summary>
    public static Psf OutOfCorner(Psf psf, Workshop workshop)
    {
        const int ShortestAxis = 5;
        int[] axes = [.. Enumerable.Range(0, psf.Shape.Length).Where(axis => psf.Shape[axis] >= ShortestAxis)];
        if (axes.Length == 0 || !axes.All(axis => IsWrapped(psf, axis)))
        {
            return psf;
        }

        workshop.Warn(
            WarningKind.PsfInCorner,
            $"{workshop.Names.Quote(Setting.Psf)}: it is centred in its corner and wraps round, as for an FFT, so it is moved to its " +
            $"middle. To take it as it is, give {workshop.Names[Setting.PsfCenter]}.");
        return Enumerable.Range(0, psf.Shape.Length).Aggregate(psf, (moved, axis) =>
            Along(moved, axis, psf.Shape[axis], psf.Shape[axis] / 2, line =>
                [.. line[^(line.Length / 2)..], .. line[..^(line.Length / 2)]]));
    }

    /// <summary>Resamples it by the scale that was given, or else by that of the two calibrations.</summary>
    public static Psf OnDataPixels(Psf psf, BlurSettings blur, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        int rank = psf.Shape.Length;
        double?[] own = blur.PsfVoxel.Along(rank), wanted = blur.Voxel.Along(rank);
        double[] scales = blur.PsfScale switch
        {
            null => [.. own.Zip(wanted, (from, to) => from / to is { } scale && Math.Abs(scale - 1) > SameSize ? scale : 1)],
            [double all] => [.. own.Select(_ => all)],
            var each => each,
        };
        if (scales.Length == rank && scales.All(scale => scale == 1))
        {
            return psf;
        }

        static string Sizes(double?[] steps) => string.Join('×', steps.Select(step => step is { } size ? Wording.Number(size, 4) : "?"));
        string differs = $"its pixels are {Sizes(own)} µm and the data's are {Sizes(wanted)} µm";
        string keep = $"If a calibration is wrong, add {names.With(Setting.PsfScale, "1")}.";
        if (scales.Length != rank || !scales.All(scale => scale is >= 1 / MostScale and <= MostScale) ||
            psf.Shape.Zip(scales).Aggregate(1.0, (taps, axis) => taps * (axis.First * axis.Second + 2)) > MostTaps)
        {
            throw blur.PsfScale is null
                ? names.Refuse(Setting.Psf, $"{differs}, which is too far apart to resample it. {keep}")
                : names.Refuse(Setting.PsfScale,
                    $"give one factor, or {rank}, from {1 / MostScale} to {MostScale}, that leave at most {MostTaps:N0} taps.");
        }

        if (blur.PsfScale is null)
        {
            workshop.Warn(WarningKind.PsfResampled, $"{names.Quote(Setting.Psf)}: {differs}, so it is resampled. {keep}");
        }

        return Enumerable.Range(0, rank).Where(axis => scales[axis] != 1 && psf.Shape[axis] > 1)
            .Aggregate(psf, (resampled, axis) => Resampled(resampled, axis, scales[axis], blur.PsfCenter is null));
    }

    /// <summary>The squares of the taps are weighed, so that a background does not hide the peak.</summary>
    private static bool IsWrapped(Psf psf, int axis)
    {
        int length = psf.Shape[axis], stride = StrideOf(psf, axis);
        double aboutCorner = 0, aboutMiddle = 0, before = 0, after = 0;
        for (int i = 0; i < psf.Taps.Length; i++)
        {
            int index = i / stride % length, offset = 2 * index < length ? index : index - length;
            double weight = psf.Taps[i] * psf.Taps[i];
            aboutCorner += weight * offset * offset;
            aboutMiddle += weight * (index - length / 2) * (index - length / 2);
            before += offset < 0 ? weight : 0;
            after += offset > 0 ? weight : 0;
        }

        return aboutCorner < Narrower * aboutMiddle && Math.Min(before, after) > LeastSide * (before + after);
    }

    /// <summary>
    /// Each new pixel gets the light that falls on it: the difference across it of the running sum, which a cubic interpolates. The sum of
    /// the taps stays. A PSF of even size is centred between its two middle pixels, unless it has its peak on the second or is told
    /// otherwise.
    /// </summary>
    private static Psf Resampled(Psf psf, int axis, double scale, bool isCenterOpen)
    {
        int length = psf.Shape[axis], stride = StrideOf(psf, axis), center = psf.Center[axis];
        double Plane(int index) => psf.Taps.Where((_, i) => i / stride % length == index).Sum();
        bool isBetween = isCenterOpen && length % 2 == 0 && Math.Abs(Plane(center) - Plane(center - 1)) < 1e-6 * Math.Abs(Plane(center));
        double origin = center + (isBetween ? 0 : 0.5);
        int reach = (int)Math.Ceiling(Math.Max(origin, length - origin) * scale - 0.5);
        return Along(psf, axis, 2 * reach + 1, reach, line =>
        {
            double[] sums = new double[length + 1];
            for (int i = 0; i < length; i++)
            {
                sums[i + 1] = sums[i] + line[i];
            }

            double Edge(int index) => SumUpTo(line, sums, origin + (index - reach - 0.5) / scale);
            return [.. Enumerable.Range(0, 2 * reach + 1).Select(index => Edge(index + 1) - Edge(index))];
        });
    }

    /// <summary>Hermite's cubic, with Fritsch and Carlson's limit on its slopes, so that light never turns negative.</summary>
    private static double SumUpTo(double[] taps, double[] sums, double place)
    {
        if (place <= 0 || place >= taps.Length)
        {
            return place <= 0 ? 0 : sums[^1];
        }

        int pixel = (int)place;
        double Slope(int neighbour)
        {
            double own = taps[pixel], other = taps.ElementAtOrDefault(neighbour);
            return own * other <= 0 ? 0 : Math.MinMagnitude((own + other) / 2, 3 * Math.MinMagnitude(own, other));
        }

        double t = place - pixel;
        return sums[pixel] + t * t * (3 - 2 * t) * taps[pixel] + t * (1 - t) * ((1 - t) * Slope(pixel - 1) - t * Slope(pixel + 1));
    }

    private static int StrideOf(Psf psf, int axis) => psf.Shape[(axis + 1)..].Aggregate(1, (product, length) => product * length);

    /// <summary>Maps each line along an axis to one of a new length, with a new centre.</summary>
    private static Psf Along(Psf psf, int axis, int length, int center, Func<double[], double[]> map)
    {
        int old = psf.Shape[axis], stride = StrideOf(psf, axis);
        double[] taps = new double[psf.Taps.Length / old * length];
        for (int line = 0; line < psf.Taps.Length / old; line++)
        {
            int outer = line / stride, inner = line % stride;
            double[] mapped = map([.. Enumerable.Range(0, old).Select(index => psf.Taps[(outer * old + index) * stride + inner])]);
            for (int index = 0; index < length; index++)
            {
                taps[(outer * length + index) * stride + inner] = mapped[index];
            }
        }

        int[] With(int[] values, int value) => [.. values.Select((other, place) => place == axis ? value : other)];
        return new(taps, With(psf.Shape, length), With(psf.Center, center));
    }
}
