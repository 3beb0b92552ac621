namespace Pnt.Cli;

/// <summary>What is kept of a stack that was written slab by slab.</summary>
/// <param name="Traced">The slab that a report shows, if one was asked for and the run got that far.</param>
/// <param name="Cuts">Three cuts through the whole.</param>
/// <param name="TypicalDeviation">The root mean square of any error bars.</param>
internal sealed record Streamed(Outcome? Traced, VolumeCuts Cuts, double TypicalDeviation);
