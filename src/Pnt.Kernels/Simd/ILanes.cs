namespace Pnt.Kernels;

/// <summary>A register of doubles. Each kernel is written once over this, since .NET's own vector interface is internal.</summary>
internal unsafe interface ILanes<T> : IRegister<T, double>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Whether the CPU has 32 such registers rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract T Log(T value);

    static abstract double Sum(T value);

    /// <summary>Transposes a square block of as many rows as lanes.</summary>
    static abstract void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride);

    /// <summary>
    /// Reads the table on both sides of each position, and returns the positions' fractional parts.
    /// Positions are not negative, and the table is readable for <see cref="Simd.TablePadding"/> entries past the largest.
    /// </summary>
    static abstract T Bracket(double* table, T position, out T below, out T above);
}
