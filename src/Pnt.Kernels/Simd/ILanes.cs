namespace Pnt.Kernels;

/// <summary>A register of doubles. Each kernel is written once over this, since .NET's own vector interface is internal.</summary>
internal unsafe interface ILanes<T>
    where T : unmanaged, ILanes<T>
{
    static abstract int Count { get; }

    /// <summary>Whether the CPU has 32 such registers rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract T Indices { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Broadcast(double value);

    static abstract T Load(double* source);

    static abstract void Store(double* destination, T value);

    /// <summary>left × right + addend, fused where the CPU can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>sum += left × right. Unlike assigning a multiply-add, this makes the compiler keep the sum in its register.</summary>
    static abstract void AddProduct(ref T sum, T left, T right);

    /// <summary>Limits finite values to a range.</summary>
    static abstract T Clamp(T value, T low, T high);

    /// <summary>The larger of two finite values.</summary>
    static abstract T Max(T left, T right);

    static abstract T Sqrt(T value);

    static abstract T Log(T value);

    static abstract double Sum(T value);

    /// <summary>Transposes a square block of <see cref="Count"/> rows.</summary>
    static abstract void Transpose(double* source, nint sourceStride, double* destination, nint destinationStride);

    /// <summary>
    /// Reads the table on both sides of each position, and returns the positions' fractional parts.
    /// Positions are not negative, and the table is readable for <see cref="Simd.TablePadding"/> entries past the largest.
    /// </summary>
    static abstract T Bracket(double* table, T position, out T below, out T above);
}
