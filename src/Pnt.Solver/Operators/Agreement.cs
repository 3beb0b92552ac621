namespace Pnt.Solver;

/// <summary>Checks that the parts of a problem have matching sizes.</summary>
internal static class Agreement
{
    public static void Require(LinearOperator model, Covariance prior, NoiseModel noise)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(prior);
        ArgumentNullException.ThrowIfNull(noise);
        if (prior.Size != model.Columns || noise.Size != model.Rows)
        {
            throw new ArgumentException(
                $"The model maps {model.Columns} unknowns to {model.Rows} data, but the prior has size {prior.Size} and the noise " +
                $"{noise.Size}.");
        }
    }

    public static void Require(LinearOperator model, NoiseModel noise, ReadOnlySpan<double> data)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(noise);
        if (data.Length != model.Rows || noise.Size != model.Rows)
        {
            throw new ArgumentException($"The model gives {model.Rows} data, but there are {data.Length}, with noise for {noise.Size}.");
        }
    }
}
