namespace Pnt.Cli;

/// <summary>A frame's noise model, its typical standard deviation, and the deviation of each datum unless the noise is white.</summary>
internal sealed record FrameNoise(NoiseModel Model, double Deviation, ReadOnlyMemory<double> Deviations);
