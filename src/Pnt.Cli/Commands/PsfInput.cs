namespace Pnt.Cli;

/// <summary>The point spread function that the flags describe, scaled to sum 1.</summary>
internal sealed record PsfInput(double[] Taps, int[] Shape, int[] Centre)
{
    public static readonly Flag Psf = new(
        "--psf", "FILE|SPEC", "The blur: a file, gaussian:sigma=2, defocus:radius=5 or motion:length=9,angle=30. It is scaled to sum 1.");

    public static readonly Flag Center = new("--psf-center", "ROW,COL", "The PSF's centre, counted from 0. Default: size // 2.");
    public static readonly Flag Flip = new("--flip-psf", null, "Turn the PSF by 180 degrees, for one that was made for correlation.");

    /// <summary>Whether it comes from a formula rather than a file.</summary>
    private bool IsNamed { get; init; }

    public static PsfInput Load(Session session)
    {
        Arguments arguments = session.Arguments;
        Spec? spec = Spec.Parse(arguments, Psf, ("gaussian", ["sigma"]), ("defocus", ["radius"]), ("motion", ["length", "angle"]));
        DenseArray array = spec is null
            ? Grey.Of(session.ReadDense(Psf))
            : UsageException.Blame(arguments.Quote(Psf), () => Generate(spec));
        double[] taps = array.Values.ToArray();
        int[] shape = array.Shape is [1, _, _] ? array.Shape[1..].ToArray() : array.Shape.IsEmpty ? [1] : array.Shape.ToArray();
        double sum = taps.Sum();
        if (shape.Length > 3 || !double.IsFinite(sum) || Math.Abs(sum) <= 1e-9 * taps.Sum(Math.Abs))
        {
            throw arguments.Refuse(Psf, shape.Length > 3 ? $"its shape is {Shapes.Describe(shape)}. Give one with up to three axes."
                : !double.IsFinite(sum) ? "it has NaN or infinite values. Replace them, with 0 for instance."
                : "its values add up to 0, so it is not a blur. Check that it is the right file.");
        }

        int[]? given = arguments.Integers(Center, 0, "an index for each axis, such as 7,7");
        if (given is not null && (given.Length != shape.Length || given.Zip(shape).Any(axis => axis.First >= axis.Second)))
        {
            throw arguments.Refuse(Center, $"the PSF is {Shapes.Describe(shape)}. Give an index inside it for each axis, counted from 0.");
        }

        int[] centre = given ?? [.. shape.Select(length => length / 2)];
        if (arguments.Has(Flip))
        {
            // The turn is about the centre, which gives correlation as scipy.ndimage.correlate defines it.
            Array.Reverse(taps);
            centre = [.. centre.Zip(shape, (index, length) => length - 1 - index)];
        }

        PsfInput psf = new(Array.ConvertAll(taps, tap => tap / sum), shape, centre) { IsNamed = spec is not null };
        psf.WarnOfFaults(session, isCentreGiven: given is not null);
        return psf;
    }

    /// <summary>Matches the PSF to a signal, which has one axis however it is stored. An image's PSF is summed across the signal.</summary>
    public PsfInput FittedTo(Session session, int[] frame)
    {
        if (frame.Count(length => length > 1) > 1 || Shape.Length == 3)
        {
            return this;
        }

        bool isColumn = Shape is [> 1, 1];
        int length = isColumn ? Shape[0] : Shape[^1];
        if (length < Taps.Length && !IsNamed)
        {
            throw session.Arguments.Refuse(Psf, $"it is {Shapes.Describe(Shape)}, but the data are a 1-D signal. Give a 1-D PSF.");
        }

        double[] taps =
        [
            .. Enumerable.Range(0, length).Select(i => Enumerable.Range(0, Taps.Length / length).Sum(row => Taps[row * length + i])),
        ];
        int centre = isColumn ? Centre[0] : Centre[^1];
        return frame is [> 1, 1] ? new(taps, [length, 1], [centre, 0]) : new(taps, [length], [centre]);
    }

    private void WarnOfFaults(Session session, bool isCentreGiven)
    {
        double[] offsets = new double[Shape.Length];
        for (int i = 0; i < Taps.Length; i++)
        {
            for (int axis = Shape.Length - 1, rest = i; axis >= 0; rest /= Shape[axis--])
            {
                offsets[axis] += Taps[i] * (rest % Shape[axis] - Centre[axis]);
            }
        }

        // A symmetric PSF of even size has its centroid half a pixel from any index.
        string culprit = session.Arguments.Quote(Psf);
        if (offsets.Zip(Shape).Any(axis => Math.Abs(axis.First) > (axis.Second % 2 == 0 && !isCentreGiven ? 0.45 : 1)))
        {
            string nearest = string.Join(',', offsets.Zip(Centre, (offset, index) => Math.Round(index + offset)));
            string cure = offsets.Any(offset => Math.Abs(offset) > 0.6)
                ? $"If that is not meant, add --psf-center {nearest}."
                : "A PSF of odd size avoids that.";
            session.Warn(
                $"{culprit}: its centroid is ({string.Join(", ", offsets.Select(offset => $"{offset:+0.0;-0.0;0}"))}) pixels from its "
                    + $"centre, index ({string.Join(", ", Centre)}), so the result is shifted against the data by as much. {cure}");
        }

        double floor = Taps.Min();
        if (floor * Taps.Length > 0.2 && Taps.Max() > 20 * floor)
        {
            session.Warn(
                $"{culprit}: {floor * Taps.Length:0%} of it is a flat background. If that is the camera's offset, subtract it first.");
        }
    }

    private static DenseArray Generate(Spec spec)
    {
        Picture psf = spec.Kind switch
        {
            "gaussian" => Psfs.Gaussian(spec.Required("sigma")),
            "defocus" => Psfs.Defocus(spec.Required("radius")),
            _ => Psfs.Motion(spec.Required("length"), spec["angle"] ?? 0),
        };
        return new([psf.Rows, psf.Columns], psf.Values);
    }
}
