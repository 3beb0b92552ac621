namespace Pnt.Cli;

/// <summary>A frame's noise model, its typical standard deviation, and the deviation of each datum unless the noise is white.</summary>
internal sealed record FrameNoise(NoiseModel Model, double Deviation, ReadOnlyMemory<double> Deviations)
{
    /// <summary>Independent noise, scaled.</summary>
    public FrameNoise Times(double factor)
    {
        double[] deviations = Array.ConvertAll(Deviations.ToArray(), deviation => factor * deviation);
        NoiseModel model = deviations.Length > 0 ? NoiseModel.Diagonal(deviations) : NoiseModel.White(Model.Size, factor * Deviation);
        return new(model, factor * Deviation, deviations);
    }
}
