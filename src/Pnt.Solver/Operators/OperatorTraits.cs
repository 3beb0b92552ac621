namespace Pnt.Solver;

/// <summary>What a built-in operator knows of itself besides its layout. An operator that wraps it knows the same.</summary>
internal sealed record OperatorTraits
{
    public static OperatorTraits None { get; } = new();

    /// <summary>The threads that its products run on.</summary>
    public WorkerTeam? Team { get; init; }

    /// <summary>If it has a PSF, which can then be in error, the sum of the taps' sizes.</summary>
    public double? PsfGain { get; init; }

    /// <summary>Whether it is the user's own matrix, whose grid only the user can say.</summary>
    public bool IsMatrix { get; init; }

    /// <summary>Whether both ends of each row of data look past the object, as a scan's outermost detectors do.</summary>
    public bool SeesSurroundings { get; init; }

    /// <summary>The ranks that make each of its products together, if its rows are split.</summary>
    public Communicator? Ranks { get; init; }

    /// <summary>If it is one rank's share of a cone, how they all share it.</summary>
    public ConeShare? Share { get; init; }
}
