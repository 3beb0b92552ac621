namespace Pnt.Cli;

/// <summary>What a solve needs of one frame. The mean is empty if it is zero, and its level is null if it came from a file.</summary>
internal sealed record FrameData(
    int Index,
    ReadOnlyMemory<double> Values,
    FrameNoise Noise,
    ReadOnlyMemory<double> Mean,
    double? MeanLevel);
