namespace Pnt.Solver;

/// <summary>What the command's JSON and reports show of a frame.</summary>
/// <param name="History">Its iterates.</param>
/// <param name="Residual">For the middle frame, if it was asked for: the whitened residual, in the solver's order.</param>
/// <param name="Errors">For the same frame, if the truth is known: the relative error at some of the steps.</param>
internal sealed record FrameDetail(Iteration[] History, double[]? Residual, IReadOnlyList<(double Step, double Error)> Errors);
