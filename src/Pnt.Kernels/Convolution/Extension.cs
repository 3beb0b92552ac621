namespace Pnt.Kernels;

/// <summary>How an array continues past its ends.</summary>
internal enum Extension
{
    Zero,
    Reflect,
    Periodic,
    Replicate,
}
