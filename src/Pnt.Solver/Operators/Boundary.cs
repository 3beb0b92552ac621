namespace Pnt.Solver;

/// <summary>What a blur assumes about the scene outside the frame.</summary>
public enum Boundary
{
    /// <summary>Nothing: the margin that the blur reaches is solved for too. Right for any crop of a larger scene.</summary>
    Unknown,

    /// <summary>A mirror image, with the edge pixel repeated.</summary>
    Reflect,

    /// <summary>Darkness.</summary>
    Zero,

    /// <summary>The opposite side of the frame.</summary>
    Periodic,

    /// <summary>The nearest edge pixel.</summary>
    Replicate,
}
