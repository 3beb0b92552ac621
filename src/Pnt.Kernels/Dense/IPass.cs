namespace Pnt.Kernels;

/// <summary>One sweep over vectors of equal length, which may also add up as many as three sums.</summary>
internal interface IPass
{
    /// <summary>Handles one register's worth of elements, from <paramref name="i"/> on.</summary>
    void Step<T>(nint i, ref T first, ref T second, ref T third)
        where T : unmanaged, ILanes<T>;
}
