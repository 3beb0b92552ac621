namespace Pnt.Kernels;

/// <summary>A planned linear map that owns its scratch memory, so it serves one caller at a time.</summary>
internal interface ILinearMap : IDisposable
{
    /// <summary>
    /// The rough time of one product, in reads of one double from memory. It comes from counts alone, never from a clock,
    /// so that choices made with it repeat.
    /// </summary>
    double Cost { get; }

    /// <summary>The native memory held.</summary>
    long Bytes { get; }

    void Multiply(ReadOnlySpan<double> input, Span<double> output);

    void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output);
}
