namespace Pnt.Kernels;

/// <summary>A tile size, the correlator for each plane of taps, and the estimated cycles for all tiles.</summary>
internal sealed record TilePlan(int Rows, int Columns, Correlator[] Correlators, double Cost);
