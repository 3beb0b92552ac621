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
            PsfName = isNamed ? arguments[BlurFlags.Psf] : null,
            Psf = isNamed ? null : intake.Files.ReadGrey(BlurFlags.Psf),
        };
        DenseArray image = intake.Files.ReadDense(Image);
        blur = blur with { Axes = image.IsColor ? AxisRoles.Color : AxisRoles.Guessed };
        return new(title, BlurProblem.Pose(InputFiles.Shaped(image), blur, intake.Workshop));
    }
}
