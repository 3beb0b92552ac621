namespace Pnt.Solver;

/// <summary>Takes the arrays of a result that is not held whole. Each comes piece by piece, in its own order.</summary>
internal interface IResultSink
{
    /// <summary>Whole pictures or slices. Their samples lie one after another. What was not asked for is empty.</summary>
    void AddSolution(ReadOnlyMemory<double> solution, ReadOnlyMemory<double> deviation, ReadOnlySpan<double> samples);

    /// <summary>Called only if the residual was asked for.</summary>
    void AddResidual(ReadOnlySpan<double> residual, ReadOnlySpan<bool> setAside);
}
