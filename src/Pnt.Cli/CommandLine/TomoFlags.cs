namespace Pnt.Cli;

internal static class TomoFlags
{
    public static readonly Flag Data = new(
        "SINOGRAM",
        null,
        "Line integrals as [angle, detector], a stack of them, a folder or a quoted pattern of views, or a Data Exchange or NXtomo file.");
    public static readonly Flag Angles = new(
        "--angles",
        "FILE|START:STOP[:STEP]",
        "In degrees. 0:180 spreads the rows evenly and leaves out the end.");
    public static readonly Flag Radians = new("--radians", null, "The angles are in radians.");
    public static readonly Flag Clockwise = new(
        "--clockwise",
        null,
        "The angles run clockwise. The wrong direction mirrors a parallel scan, and smears a fan.");
    public static readonly Flag Geometry = new("--geometry", "KIND", "parallel (the default), fan or cone (flat detectors), or spherical.");
    public static readonly Flag Size = new("--size", "N", "The image's side in pixels. Default: as wide as the detector sees.");
    public static readonly Flag PixelSize = new("--pixel-size", "P", "A pixel's side. Default: the detector pitch at the axis.");
    public static readonly Flag Pitch = new("--detector-pitch", "D", "The distance between detectors. Default: 1.");
    public static readonly Flag Center = new("--center", "C|auto", "The detector index of the rotation axis, from 0. Default: the middle.");
    public static readonly Flag CenterRow = new("--center-row", "C", "The row that a cone's source faces, from 0. Default: the middle.");
    public static readonly Flag Axis = new("--axis", "vertical|horizontal", "How the rotation axis lies in each view. Default: vertical.");
    public static readonly Flag SourceOrigin = new("--source-origin", "R", "The distance from the source to the axis.");
    public static readonly Flag SourceDetector = new("--source-detector", "L", "The distance from the source to the detector.");
    public static readonly Flag Flat = new(
        "--flat", "V|FILE|auto", "Counts with no object; auto takes each view's own air. The data are then counts too.");
    public static readonly Flag Dark = new("--dark", "V|FILE", "Counts with no beam. Default: 0.");
    public static readonly Flag Rings = new(
        "--rings", "on|off", "Estimate errors in the detectors' gains with the image. Default: if the data show them, for auto and edges.");
    public static readonly Flag Slices = new(
        "--slices",
        "I|START:STOP",
        "The slices of a stack to solve, from 0, leaving out the end. Default: all.");
    public static readonly Flag Stack = new(
        "--stack",
        "KIND",
        "projections, as [angle, slice, detector], or sinograms, as [slice, angle, detector].");
    public static readonly Flag Transpose = new("--transpose", null, "The sinogram is [detector, angle].");

    public static Flag[] All =>
        [
            Data,
            Angles,
            Radians,
            Clockwise,
            Geometry,
            Size,
            PixelSize,
            Pitch,
            Center,
            CenterRow,
            Axis,
            SourceOrigin,
            SourceDetector,
            Flat,
            Dark,
            Rings,
            Slices,
            Stack,
            Transpose,
        ];
}
