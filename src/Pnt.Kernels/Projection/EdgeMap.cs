using System.Numerics;
using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// Pixel edge u falls on detector edge e = (Top + TopRate u) / q, with q = Bottom + BottomRate u. A fan spreads a cell unevenly
/// over the line: the fraction f of the cell covers f + f (1 − f) Bend q of its width there.
/// </summary>
internal readonly record struct EdgeMap(double Top, double TopRate, double Bottom, double BottomRate, double Bend)
{
    public bool IsLinear => BottomRate == 0 && Bottom == 1;

    public double At(double edge) => (Top + TopRate * edge) / (Bottom + BottomRate * edge);

    /// <summary>The most cells that a pixel between two edges covers, with room for the bend.</summary>
    public double Steepest(int start, int end) => IsLinear ? TopRate : 1.02 * Math.Max(At(start + 1) - At(start), At(end) - At(end - 1));

    /// <summary><see cref="At"/> with the bend, and kept on a detector of so many cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> BentAt(Vector<double> edges, int cells)
    {
        Vector<double> bottom = new Vector<double>(Bottom) + BottomRate * edges;
        Vector<double> position = Vector.ClampNative((new Vector<double>(Top) + TopRate * edges) / bottom, default, new(cells));
        Vector<double> fraction = position - Vector.Floor(position);
        return position + (fraction - fraction * fraction) * Bend * bottom;
    }
}
