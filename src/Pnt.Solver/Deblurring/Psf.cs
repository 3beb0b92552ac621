namespace Pnt.Solver;

/// <summary>A point spread function, scaled to sum 1 unless it is to be raw.</summary>
internal sealed record Psf(double[] Taps, int[] Shape, int[] Center)
{
    // A sum this far below the taps' sizes is rounding.
    private const double LeastSum = 1e-9;

    // Below this share of the taps' sizes, a third of the weight is negative, which no measured blur's noise explains.
    private const double WaveletSum = 1.0 / 3;

    // In pixels. A symmetric PSF of even size has its centroid half a pixel from any index, and no centre can mend less than that.
    private const double HalfPixelShift = 0.45, MendableShift = 0.6, HarmfulShift = 1;

    // A floor is a background if it holds this share of the weight, under a peak this many times as high.
    private const double BackgroundShare = 0.2, PeakOverBackground = 20;

    /// <summary>Whether it comes from a formula, which has a meaning in one dimension too.</summary>
    private bool IsNamed { get; init; }

    public static Psf Of(ShapedArray array, BlurSettings blur, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        int[] shape = (array.Shape.Length > 3 && blur.Axes != AxisRoles.AllBlurred ? FrameLayout.Squeeze(array.Shape) : array.Shape) switch
        {
            [] => [1],
            [1, int rows, int columns] when blur.Axes != AxisRoles.AllBlurred => [rows, columns],
            { Length: <= 3 } and var kept => kept,
            _ => throw names.Refuse(Setting.Psf, $"its shape is {Wording.Shape(array.Shape)}. Give one with up to three axes."),
        };
        Psf psf = new(Scaled(array.Values.ToArray(), blur.IsPsfRaw, workshop), shape, CenterOf(shape, blur.PsfCenter, names));
        bool isTakenAsGiven = blur.PsfName is not null || blur.Axes == AxisRoles.AllBlurred || blur.PsfCenter is not null;
        psf = isTakenAsGiven ? psf : PsfGrid.OutOfCorner(psf, workshop);
        psf = PsfGrid.OnDataPixels(psf, blur, workshop) with { IsNamed = blur.PsfName is not null };
        if (blur.IsPsfFlipped)
        {
            // The turn is about the centre, which gives correlation as scipy.ndimage.correlate defines it.
            Array.Reverse(psf.Taps);
            psf = psf with { Center = [.. psf.Center.Zip(psf.Shape, (index, length) => length - 1 - index)] };
        }

        // A wavelet has no centroid.
        if (!blur.IsPsfRaw && !LargelyCancel(psf.Taps))
        {
            psf.WarnIfOffCenter(workshop, isCenterGiven: blur.PsfCenter is not null);
            psf.WarnOfBackground(workshop);
        }

        return psf;
    }

    /// <summary>Matches the PSF to a signal, which has one axis however it is stored. An image's PSF is summed across the signal.</summary>
    public Psf FittedTo(int[] frame, Vocabulary names)
    {
        if (frame.Count(length => length > 1) > 1 || Shape.Length == 3)
        {
            return this;
        }

        bool isColumn = Shape is [> 1, 1];
        int length = isColumn ? Shape[0] : Shape[^1];
        if (length < Taps.Length && !IsNamed)
        {
            throw names.Refuse(Setting.Psf, $"it is {Wording.Shape(Shape)}, but the data are a 1-D signal. Give a 1-D PSF.");
        }

        double[] taps = new double[length];
        for (int i = 0; i < Taps.Length; i++)
        {
            taps[i % length] += Taps[i];
        }

        int center = isColumn ? Center[0] : Center[^1];
        return frame is [> 1, 1] ? new(taps, [length, 1], [center, 0]) : new(taps, [length], [center]);
    }

    private static bool LargelyCancel(double[] taps) => Math.Abs(taps.Sum()) < WaveletSum * taps.Sum(Math.Abs);

    private static double[] Scaled(double[] taps, bool isRaw, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        double sum = taps.Sum();
        if (!double.IsFinite(sum))
        {
            throw names.Refuse(Setting.Psf, "it has NaN or infinite values. Replace them, with 0 for instance.");
        }

        string cure = $"If it is a wavelet, add {names.Switch(Setting.RawPsf)}.";
        if (isRaw ? !taps.AsSpan().ContainsAnyExcept(0) : Math.Abs(sum) <= LeastSum * taps.Sum(Math.Abs))
        {
            throw names.Refuse(
                Setting.Psf, $"its values add up to 0, so it is not a blur. Check that it is the right one. {(isRaw ? "" : cure)}".Trim());
        }

        if (!isRaw && LargelyCancel(taps))
        {
            workshop.Warn(
                WarningKind.PsfLikeWavelet,
                $"{names.Quote(Setting.Psf)}: its values largely cancel, and to sum 1 they are multiplied by " +
                $"{Wording.Number(1 / sum, 3)}. {cure}");
        }

        return isRaw ? taps : Array.ConvertAll(taps, tap => tap / sum);
    }

    private static int[] CenterOf(int[] shape, int[]? given, Vocabulary names)
    {
        if (given is null)
        {
            return [.. shape.Select(length => length / 2)];
        }

        return given.Length == shape.Length && given.Zip(shape).All(axis => axis.First >= 0 && axis.First < axis.Second)
            ? given
            : throw names.Refuse(
                Setting.PsfCenter, $"the PSF is {Wording.Shape(shape)}. Give an index inside it for each axis, counted from 0.");
    }

    private void WarnIfOffCenter(Workshop workshop, bool isCenterGiven)
    {
        double[] offsets = new double[Shape.Length];
        for (int i = 0; i < Taps.Length; i++)
        {
            for (int axis = Shape.Length - 1, rest = i; axis >= 0; rest /= Shape[axis--])
            {
                offsets[axis] += Taps[i] * (rest % Shape[axis] - Center[axis]);
            }
        }

        double Tolerated(int length) => length % 2 == 0 && !isCenterGiven ? HalfPixelShift : HarmfulShift;
        if (offsets.Zip(Shape).Any(axis => Math.Abs(axis.First) > Tolerated(axis.Second)))
        {
            string shift = string.Join(", ", offsets.Select(offset => $"{offset:+0.0;-0.0;0}"));
            string nearest = string.Join(',', offsets.Zip(Center, (offset, index) => Math.Round(index + offset)));
            string cure = offsets.Any(offset => Math.Abs(offset) > MendableShift)
                ? $"If that is not meant, add {workshop.Names.With(Setting.PsfCenter, nearest)}."
                : "A PSF of odd size avoids that.";
            workshop.Warn(
                WarningKind.PsfOffCenter,
                $"{workshop.Names.Quote(Setting.Psf)}: its centroid is ({shift}) pixels from its centre, " +
                $"index ({string.Join(", ", Center)}), so the result is shifted against the data by as much. {cure}");
        }
    }

    private void WarnOfBackground(Workshop workshop)
    {
        double floor = Taps.Min();
        if (floor * Taps.Length > BackgroundShare && Taps.Max() > PeakOverBackground * floor)
        {
            workshop.Warn(
                WarningKind.PsfBackground,
                $"{workshop.Names.Quote(Setting.Psf)}: {floor * Taps.Length:0%} of it is a flat background. " +
                "If that is the camera's offset, subtract it first.");
        }
    }
}
