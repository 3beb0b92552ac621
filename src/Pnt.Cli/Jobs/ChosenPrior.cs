namespace Pnt.Cli;

/// <summary>A prior covariance, and its name as --prior takes it.</summary>
internal sealed record ChosenPrior(Covariance Covariance, string Name)
{
    public bool IsLearned { get; init; }

    /// <summary>The error of the PSF that was learned with it.</summary>
    public double? PsfError { get; init; }
}
