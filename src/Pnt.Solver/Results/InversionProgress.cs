namespace Pnt.Solver;

/// <summary>How far an <see cref="Inversion"/> has come.</summary>
public readonly record struct InversionProgress
{
    /// <summary>What it is doing.</summary>
    public InversionStage Stage { get; internal init; }

    /// <summary>The frame that it is working on, from 0.</summary>
    public int Frame { get; internal init; }

    /// <summary>The number of frames.</summary>
    public int FrameCount { get; internal init; }

    /// <summary>The frame's latest iterate. Its step is 0 until there is one.</summary>
    public Iteration Iteration { get; internal init; }

    /// <summary>The samples that have been drawn for the frame.</summary>
    public int Samples { get; internal init; }

    /// <summary>An estimate of the share of all the work that is done, from 0 to 1. It never falls.</summary>
    public double Fraction { get; internal init; }
}
