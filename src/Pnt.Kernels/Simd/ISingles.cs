namespace Pnt.Kernels;

/// <summary>A register of singles, for kernels whose result need only be right to far below the noise.</summary>
internal unsafe interface ISingles<T>
    where T : unmanaged, ISingles<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator /(T left, T right);

    static abstract T Broadcast(float value);

    static abstract T Load(float* source);

    static abstract void Store(float* destination, T value);

    /// <summary>sum += left × right, fused where the CPU can.</summary>
    static abstract void AddProduct(ref T sum, T left, T right);

    /// <summary>The larger of two finite values.</summary>
    static abstract T Max(T left, T right);

    static abstract T Abs(T value);

    /// <summary>A value's bits, read as a whole number. For a positive value that is nearly 2²³ (127 + its logarithm to base 2).</summary>
    static abstract T Bits(T value);
}
