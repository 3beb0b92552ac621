namespace Pnt.Kernels;

/// <summary>
/// A scan of a square image centred on the axis. A parallel beam has no source; a fan has it at <paramref name="SourceOrigin"/>
/// from the axis and <paramref name="SourceDetector"/> from a flat detector.
/// </summary>
internal sealed record Scan(
    int Size,
    double PixelSize,
    double[] Degrees,
    int Detectors,
    double Pitch,
    double Centre,
    double SourceOrigin = 0,
    double SourceDetector = 0)
{
    public bool IsFan => SourceOrigin > 0;
}
