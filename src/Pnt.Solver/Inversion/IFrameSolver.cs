namespace Pnt.Solver;

/// <summary>Solves every frame of some data, once the prior is known.</summary>
internal interface IFrameSolver : IDisposable
{
    Choices Choices { get; }

    /// <summary>Solves every frame of the data, or as many as come before a cancellation.</summary>
    void Solve(ReadOnlySpan<double> data, bool hasMissing, InversionResult result, CancellationToken cancellationToken);

    /// <summary>After this nothing is allocated, and so a doubtful noise gets no second opinion.</summary>
    void Reserve();
}
