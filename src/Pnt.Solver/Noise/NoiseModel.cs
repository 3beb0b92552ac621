namespace Pnt.Solver;

/// <summary>
/// Gaussian noise with covariance M, known by a whitening matrix W with WᵀW = M⁻¹. Make a built-in one with a static method,
/// or derive your own.
/// </summary>
/// <remarks>The built-in models are immutable, and may be shared between threads.</remarks>
public abstract class NoiseModel
{
    /// <summary>Sets the size.</summary>
    /// <param name="size">The number of data, m.</param>
    protected NoiseModel(int size) => Size = Guard.Size(size);

    /// <summary>The number of data, m.</summary>
    public int Size { get; }

    /// <summary>The number of data that are not left out: the rank of W, and the expected value of ‖Wε‖².</summary>
    public virtual int ObservedCount => Size;

    /// <summary>Whether W is <see cref="Scale"/> × diag(<see cref="Weights"/>).</summary>
    internal virtual bool IsIndependent => false;

    internal virtual double Scale => 1;

    /// <summary>Empty, unless the noise is independent and not white.</summary>
    internal virtual ReadOnlySpan<double> Weights => default;

    /// <summary>Independent noise of one standard deviation.</summary>
    /// <param name="size">The number of data.</param>
    /// <param name="standardDeviation">σ, in the unit of the data.</param>
    public static NoiseModel White(int size, double standardDeviation) =>
        new IndependentNoise(size, hasRoomForWeights: false).SetWhite(standardDeviation);

    /// <summary>Independent noise with a standard deviation for each datum.</summary>
    /// <param name="standardDeviations">Positive values. Infinity leaves a datum out, and that datum may then be NaN.</param>
    public static NoiseModel Diagonal(ReadOnlySpan<double> standardDeviations) =>
        new IndependentNoise(standardDeviations.Length, hasRoomForWeights: true).SetDiagonal(standardDeviations);

    /// <summary>
    /// Noise with a full covariance M, which is factored once. It takes up to <see cref="InverseSolver.MaxDenseSize"/> data.
    /// </summary>
    /// <param name="size">The number of data.</param>
    /// <param name="covariance">The size² entries of a symmetric positive definite matrix.</param>
    /// <param name="isLeftOut">For each datum, whether to leave it out; it may then be NaN. By default none is.</param>
    /// <param name="team">The threads for the factorization; by default the shared team.</param>
    public static NoiseModel Correlated(
        int size,
        ReadOnlySpan<double> covariance,
        ReadOnlySpan<bool> isLeftOut = default,
        WorkerTeam? team = null
    ) => new CorrelatedNoise(size, covariance, isLeftOut, team ?? WorkerTeam.Shared);

    /// <summary>Replaces the values by W values.</summary>
    /// <param name="values"><see cref="Size"/> values.</param>
    public abstract void Whiten(Span<double> values);

    /// <summary>Replaces the values by Wᵀ values.</summary>
    /// <param name="values"><see cref="Size"/> values.</param>
    public abstract void WhitenTranspose(Span<double> values);

    private protected static int RequireObserved(int count, string name) =>
        count > 0 ? count : throw new ArgumentException("Every datum is left out, so there is nothing to fit.", name);
}
