namespace Pnt.Solver;

/// <summary>Whether the default method uses a preconditioner. That changes the steps and the time, and not the answer.</summary>
public enum Preconditioning
{
    /// <summary>A blur's, when that is cheaper by counted cost and fits in memory; and your own model's whenever it has one.</summary>
    Auto,

    /// <summary>Never: plain gen-GKB.</summary>
    None,
}
