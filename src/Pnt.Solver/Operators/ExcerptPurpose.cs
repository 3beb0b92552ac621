namespace Pnt.Solver;

/// <summary>What an <see cref="Excerpt"/> is wanted for, which decides how large it must be.</summary>
public enum ExcerptPurpose
{
    /// <summary>To learn the prior.</summary>
    Prior,

    /// <summary>To check the size of the noise.</summary>
    Noise,
}
