namespace Pnt.Solver;

/// <summary>The sizes that are checked before anything is allocated.</summary>
internal static class Limits
{
    /// <summary>The most data, and the most unknowns, in one frame. Twice as many still have an index.</summary>
    public const int Size = 1 << 30;

    /// <summary>The side of the largest matrix that is factored: 800 MB, and some seconds.</summary>
    public const int DenseSize = 10_000;
}
