namespace Pnt.IO;

/// <summary>An array of real numbers: a <see cref="DenseArray"/> or a <see cref="SparseArray"/>.</summary>
/// <remarks>Arrays are not changed after they are made, and may be shared between threads.</remarks>
public abstract class DataArray
{
    private readonly int[] _shape;

    private protected DataArray(ReadOnlySpan<int> shape) => _shape = shape.ToArray();

    /// <summary>The length of each axis, as NumPy and MATLAB show it. A single number has no axes.</summary>
    public ReadOnlySpan<int> Shape => _shape;

    /// <summary>What the reader assumed or left out, as sentences for the user.</summary>
    public IReadOnlyList<string> Notes { get; internal set; } = [];

    /// <summary>The same values with every zero stored.</summary>
    public abstract DenseArray ToDense();
}
