namespace Pnt.IO;

/// <summary>A named array in a file.</summary>
public sealed class ArrayEntry
{
    private readonly int[] _shape;

    internal ArrayEntry(string name, int[] shape) => (Name, _shape) = (name, shape);

    /// <summary>What follows the colon in <c>PATH:NAME</c>.</summary>
    public string Name { get; }

    /// <summary>The length of each axis.</summary>
    public ReadOnlySpan<int> Shape => _shape;
}
