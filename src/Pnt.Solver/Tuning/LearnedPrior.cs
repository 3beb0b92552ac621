namespace Pnt.Solver;

/// <summary>What <see cref="Tuning.LearnPrior"/> chose.</summary>
public sealed class LearnedPrior
{
    internal LearnedPrior(CovarianceKernel kernel, double psfError) => (Kernel, PsfError) = (kernel, psfError);

    /// <summary>The kernel with its length, for <see cref="Covariance.OnGrid"/>.</summary>
    public CovarianceKernel Kernel { get; }

    /// <summary>The value for <see cref="SolverOptions.PsfError"/>. It is 0 unless the data of a blur disagree with its PSF.</summary>
    public double PsfError { get; }

    /// <summary>κ, if the noise was let be stronger by 1 + κ at the lowest frequencies than at the highest.</summary>
    internal double NoiseColor { get; init; }

    /// <summary>The parameters that each datum determines.</summary>
    internal double Influence { get; init; }

    /// <summary>From a periodogram: the factor on the noise.</summary>
    internal double NoiseScale { get; init; }
}
