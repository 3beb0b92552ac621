namespace Pnt.Kernels;

/// <summary>
/// Pixel edge u falls on detector edge e = (Top + TopRate u) / q, with q = Bottom + BottomRate u. A fan spreads a cell unevenly
/// over the line: the fraction f of the cell covers f + f (1 − f) Bend q of its width there.
/// </summary>
internal readonly record struct EdgeMap(double Top, double TopRate, double Bottom, double BottomRate, double Bend);
