namespace Pnt.Solver;

/// <summary>The precision a I + c DᵀD of the Gaussian prior that stands in for another during one step.</summary>
/// <param name="OnValues">a.</param>
/// <param name="OnDifferences">c.</param>
internal readonly record struct Pulls(double OnValues, double OnDifferences);
