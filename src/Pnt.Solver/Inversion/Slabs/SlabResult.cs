namespace Pnt.Solver;

/// <summary>What the first rank keeps of a job whose arrays went to a sink.</summary>
/// <param name="Figures">Those of every frame, with no arrays.</param>
/// <param name="Shown">The part that a report shows, if it was asked for and the run got that far: the middle picture or slice.</param>
internal sealed record SlabResult(
    InversionResult Figures, (InversionResult Result, ReadOnlyMemory<double> Data, ReadOnlyMemory<double> Truth)? Shown);
