namespace Pnt.Solver;

/// <summary>A loop that takes a frame from the Gaussian answer to that of a <see cref="Recipe"/>. It holds all its memory.</summary>
internal abstract class Refiner : IDisposable
{
    /// <summary>Whether it finds a minimum, as closely as is asked. The others stop where the picture is best for the time.</summary>
    public virtual bool IsExact => true;

    /// <summary>Turns to a frame, or to the three channels of a picture. Returns the weight μ that suits it.</summary>
    public abstract double Begin(ReadOnlySpan<Estimate> frames);

    /// <summary>Solves for a weight, from wherever the last call ended. It leaves each frame's prediction up to date.</summary>
    public abstract SolveStatus Run(ReadOnlySpan<Estimate> frames, double weight, double tolerance, StepLog log);

    public abstract void Dispose();
}
