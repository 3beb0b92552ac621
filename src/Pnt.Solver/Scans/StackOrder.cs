namespace Pnt.Solver;

/// <summary>The order of a scan's three axes. Each value is the index of the slice axis.</summary>
internal enum StackOrder
{
    /// <summary>[slice, angle, detector].</summary>
    Sinograms,

    /// <summary>[angle, slice, detector].</summary>
    Projections,
}
