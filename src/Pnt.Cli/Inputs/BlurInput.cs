using static Pnt.Cli.BlurFlags;

namespace Pnt.Cli;

/// <summary>The job that the flags of deblur describe.</summary>
internal static class BlurInput
{
    public static Job Load(Intake intake)
    {
        Arguments arguments = intake.Arguments;
        string title = intake.Title(Image);
        bool isNamed = intake.IsSpec(BlurFlags.Psf, NamedPsfs.Kinds);
        BlurSettings blur = new()
        {
            Boundary = arguments.Choice<Boundary>(Edges) ?? Boundary.Unknown,
            PsfCenter = arguments.Integers(Center, 0, "an index for each axis, such as 7,7"),
            IsPsfFlipped = arguments.Has(Flip),
            IsPsfRaw = arguments.Has(Raw),
            PsfScale = arguments.List(Scale, value => value > 0, "a positive number, or one for each axis, such as 0.5"),
            PsfName = isNamed ? arguments[BlurFlags.Psf] : null,
        };
        if (!isNamed)
        {
            DenseArray psf = intake.Files.ReadDense(BlurFlags.Psf);
            blur = blur with { Psf = InputFiles.Shaped(psf), PsfAxisNames = NamesOf(psf), PsfVoxel = VoxelOf(psf) };
        }

        var (source, image) = Open(intake);
        blur = blur with
        {
            Axes = image.IsColor ? AxisRoles.Color : AxisRoles.Guessed,
            AxisNames = arguments[Axes] ?? NamesOf(image),
            Voxel = VoxelOf(image),
        };
        return new(title, BlurProblem.Pose(source, blur, intake.Workshop))
        {
            Metadata = image.Metadata with { Axes = arguments[Axes]?.ToUpperInvariant() ?? image.Metadata.Axes },
        };
    }

    /// <summary>
    /// The data, and an array with what their file says of them. Ranks read only a stack's first item here, if its format allows.
    /// </summary>
    private static (BlurSource Source, DenseArray Described) Open(Intake intake)
    {
        InputFiles files = intake.Files;
        if (intake.Workshop.Ranks.Count > 1 &&
            InputFiles.Outline(Image, intake.Arguments.Required(Image))?.Shape is [_, _, _, ..] shape && !shape.Contains(0))
        {
            int longest = Math.Max(Array.FindIndex(shape, length => length > 1), 0);
            DenseArray first = files.Peek(Image, new(longest, 0, 1));
            ShapedArray Read(int axis, Interval range) => InputFiles.Shaped(files.Peek(Image, new(axis, range.Start, range.Count)));
            return (new(shape, first.IntegerDepth, Read), first);
        }

        DenseArray image = files.ReadDense(Image);
        return (BlurSource.Of(InputFiles.Shaped(image)), image);
    }

    private static string? NamesOf(DenseArray array) => array.Metadata.Axes is { } axes && BlurAxes.AreSound(axes, array.Shape.Length)
        ? axes
        : array is { IsColor: true, Shape.Length: 3 } ? "YXS" : null;

    private static VoxelSize VoxelOf(DenseArray array)
    {
        Calibration microns = array.Metadata.Calibration.InMicrons;
        return new(microns.Z, microns.Y, microns.X);
    }
}
