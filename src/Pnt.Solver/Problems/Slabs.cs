namespace Pnt.Solver;

/// <summary>A stack that is too long to hold, and is read a slab at a time.</summary>
/// <param name="Length">The frames of each slab but the last.</param>
/// <param name="Read">Gives the data of so many frames, from one of them on.</param>
/// <param name="Finish">Tells of whatever was wrong with all that was read.</param>
internal sealed record Slabs(int Length, Func<int, int, ReadOnlyMemory<double>> Read, Action Finish);
