namespace Pnt.Solver;

/// <summary>Keeps the uses of one seed apart, so that no probe or sample repeats another's numbers.</summary>
internal enum RandomStream
{
    Probes = 1,
    Remainder,

    /// <summary>The first posterior sample. Each later one takes the next stream.</summary>
    Samples,
}
