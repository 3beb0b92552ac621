namespace Pnt.Solver;

/// <summary>What <see cref="Tuning.LearnPrior"/> chose.</summary>
public sealed class LearnedPrior
{
    internal LearnedPrior(CovarianceKernel kernel, double psfError) => (Kernel, PsfError) = (kernel, psfError);

    /// <summary>The kernel with its length, for <see cref="Covariance.OnGrid"/>.</summary>
    public CovarianceKernel Kernel { get; }

    /// <summary>The value for <see cref="SolverOptions.PsfError"/>. It is 0 unless the data of a blur disagree with its PSF.</summary>
    public double PsfError { get; }
}
