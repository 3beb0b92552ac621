namespace Pnt.Kernels;

/// <summary>How a <see cref="ViewFilter"/> continues a row past its ends.</summary>
internal enum RowEnds
{
    Mirrored,

    /// <summary>The last value fades to 0 over half the row's length.</summary>
    Faded,
}
