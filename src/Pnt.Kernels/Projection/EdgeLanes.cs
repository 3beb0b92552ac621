using System.Runtime.CompilerServices;

namespace Pnt.Kernels;

/// <summary>
/// An <see cref="EdgeMap"/> for a register of pixel edges. Those past the last are taken for it, since a fan's map has a pole.
/// </summary>
internal readonly struct EdgeLanes<T>
    where T : unmanaged, ISingles<T>
{
    private readonly T _top, _topRate, _bottom, _bottomRate, _bend, _lastEdge;
    private readonly bool _isFan;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public EdgeLanes(in EdgeMap map, int lastEdge)
    {
        _top = T.Broadcast((float)map.Top);
        _topRate = T.Broadcast((float)map.TopRate);
        _bottom = T.Broadcast((float)map.Bottom);
        _bottomRate = T.Broadcast((float)map.BottomRate);
        _bend = T.Broadcast((float)map.Bend);
        _lastEdge = T.Broadcast(lastEdge);
        _isFan = !map.IsLinear;
    }

    /// <summary>As <see cref="EdgeMap.BentAt"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At(T edge, T cells)
    {
        if (!_isFan)
        {
            return T.Clamp(T.MultiplyAdd(_topRate, edge, _top), default, cells);
        }

        edge = T.Clamp(edge, default, _lastEdge);
        T bottom = T.MultiplyAdd(_bottomRate, edge, _bottom);
        T position = T.Clamp(T.MultiplyAdd(_topRate, edge, _top) / bottom, default, cells), fraction = T.Fraction(position);
        return T.MultiplyAdd(fraction - fraction * fraction, _bend * bottom, position);
    }
}
