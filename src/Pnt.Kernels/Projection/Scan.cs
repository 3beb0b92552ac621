namespace Pnt.Kernels;

/// <summary>
/// A scan of a square image centred on the axis. A parallel beam has no source; a fan has it at <paramref name="SourceToAxis"/>
/// from the axis and <paramref name="SourceToDetector"/> from a flat detector.
/// </summary>
internal sealed record Scan(
    int Size,
    double PixelSize,
    double[] Degrees,
    int Detectors,
    double Pitch,
    double Centre,
    double SourceToAxis = 0,
    double SourceToDetector = 0)
{
    public bool IsFan => SourceToAxis > 0;
}
