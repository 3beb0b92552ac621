namespace Pnt.Cli;

/// <summary>What is kept of a result that was written piece by piece.</summary>
/// <param name="Traced">The part that a report shows, if one was asked for and the run got that far.</param>
internal sealed record Streamed(Outcome? Traced)
{
    /// <summary>Three cuts through the whole, if it is a volume.</summary>
    public VolumeCuts? Cuts { get; init; }

    /// <summary>The root mean square of any error bars.</summary>
    public double TypicalDeviation { get; init; }
}
