namespace Pnt.Kernels;

/// <summary>What registers of doubles and of singles have in common, for the kernels that serve both.</summary>
internal unsafe interface IRegister<T, TValue>
    where T : unmanaged, IRegister<T, TValue>
    where TValue : unmanaged
{
    static abstract int Count { get; }

    /// <summary>0, 1, 2 and so on.</summary>
    static abstract T Indices { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Broadcast(TValue value);

    static abstract T Load(TValue* source);

    static abstract void Store(TValue* destination, T value);

    /// <summary>left × right + addend, fused where the CPU can.</summary>
    static abstract T MultiplyAdd(T left, T right, T addend);

    /// <summary>sum += left × right. Unlike assigning a multiply-add, this makes the compiler keep the sum in its register.</summary>
    static abstract void AddProduct(ref T sum, T left, T right);

    /// <summary>Limits finite values to a range.</summary>
    static abstract T Clamp(T value, T low, T high);

    /// <summary>The larger of two finite values.</summary>
    static abstract T Max(T left, T right);

    static abstract T Sqrt(T value);

    /// <summary>
    /// Reads a table between its entries, at positions that are not negative and that rise from lane to lane by at most the given whole
    /// number. The table is readable for <see cref="Simd.RisingPadding"/> entries past the largest.
    /// </summary>
    static abstract T InterpolateRising(TValue* table, T position, int rise);
}
