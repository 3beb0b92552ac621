namespace Pnt.Solver;

/// <summary>Noise with W = Scale × diag(Weights), which the solver folds into passes that it makes anyway.</summary>
/// <remarks>Only the library's own instances change, between solves, so that one solver can serve frames with different noise.</remarks>
internal sealed class IndependentNoise : NoiseModel
{
    private readonly double[] _weights;
    private double _scale = 1;
    private bool _isWhite = true;
    private int _observedCount;

    /// <summary>White noise with σ = 1, until it is set.</summary>
    public IndependentNoise(int size, bool hasRoomForWeights)
        : base(size)
    {
        _weights = hasRoomForWeights ? HugePages.Array<double>(size) : [];
        _observedCount = size;
    }

    public override int ObservedCount => _observedCount;

    /// <summary>Where the deviations may be put for <see cref="SetDiagonal"/>. That spoils the noise until it is set.</summary>
    public Span<double> Scratch => _weights;

    internal override bool IsIndependent => true;

    internal override double Scale => _scale;

    internal override ReadOnlySpan<double> Weights => _isWhite ? default : _weights;

    public IndependentNoise SetWhite(double standardDeviation)
    {
        _scale = Guard.Positive(1 / Guard.Positive(standardDeviation), nameof(standardDeviation));
        _isWhite = true;
        _observedCount = Size;
        return this;
    }

    public IndependentNoise SetDiagonal(ReadOnlySpan<double> standardDeviations)
    {
        for (int i = 0; i < Size; i++)
        {
            double deviation = standardDeviations[i];
            _weights[i] = 1 / deviation;
            if (!(deviation > 0 && double.IsFinite(_weights[i])))
            {
                throw new ArgumentOutOfRangeException(
                    nameof(standardDeviations), $"Standard deviation {i} is {deviation}. Each must be positive.");
            }
        }

        _scale = 1;
        _isWhite = false;
        _observedCount = RequireObserved(Size - _weights.AsSpan().Count(0.0), nameof(standardDeviations));
        return this;
    }

    public override void Whiten(Span<double> values)
    {
        Require.Length(values, Size);
        for (int i = 0; i < values.Length; i++)
        {
            double weight = _isWhite ? _scale : _weights[i];
            values[i] = weight == 0 ? 0 : weight * values[i];
        }
    }

    public override void WhitenTranspose(Span<double> values) => Whiten(values);
}
