namespace Pnt.Solver;

/// <summary>Noise with W = Scale × diag(Weights), which the solver folds into passes that it makes anyway.</summary>
internal sealed class IndependentNoise : NoiseModel
{
    public IndependentNoise(int size, double standardDeviation)
        : base(size)
    {
        Scale = Guard.Positive(1 / Guard.Positive(standardDeviation), nameof(standardDeviation));
        Weights = [];
        ObservedCount = size;
    }

    public IndependentNoise(ReadOnlySpan<double> standardDeviations)
        : base(standardDeviations.Length)
    {
        Scale = 1;
        Weights = HugePages.Array<double>(Size);
        for (int i = 0; i < Size; i++)
        {
            Weights[i] = 1 / standardDeviations[i];
            if (!(standardDeviations[i] > 0 && double.IsFinite(Weights[i])))
            {
                throw new ArgumentOutOfRangeException(
                    nameof(standardDeviations), $"Standard deviation {i} is {standardDeviations[i]}. Each must be positive.");
            }
        }

        ObservedCount = RequireObserved(Size - Weights.AsSpan().Count(0.0), nameof(standardDeviations));
    }

    public double Scale { get; }

    /// <summary>Empty for white noise.</summary>
    public double[] Weights { get; }

    public override int ObservedCount { get; }

    public override void Whiten(Span<double> values)
    {
        Require.Length(values, Size);
        for (int i = 0; i < values.Length; i++)
        {
            double weight = Weights.Length == 0 ? Scale : Weights[i];
            values[i] = weight == 0 ? 0 : weight * values[i];
        }
    }

    public override void WhitenTranspose(Span<double> values) => Whiten(values);
}
