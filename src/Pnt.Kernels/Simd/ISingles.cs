namespace Pnt.Kernels;

/// <summary>A register of singles, for kernels whose result need only be right to far below the noise.</summary>
internal unsafe interface ISingles<T> : IRegister<T, float>
    where T : unmanaged, ISingles<T>
{
    /// <summary>Stores a start plus as many cache lines as each value's whole part, in singles, and returns the fractions.</summary>
    static abstract T Split(T value, int* offsets, int start);

    /// <summary>The fractions alone.</summary>
    static abstract T Fraction(T value);

    static abstract T Abs(T value);

    /// <summary>A value's bits, read as a whole number. For a positive value that is nearly 2²³ (127 + its logarithm to base 2).</summary>
    static abstract T Bits(T value);
}
