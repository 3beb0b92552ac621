namespace Pnt.IO;

/// <summary>A file format: how to know it, and how to read and write it.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Extensions">In lower case, with their dots.</param>
/// <param name="Matches">Tests a file's first bytes. Null for text, which is what remains.</param>
/// <param name="Read">Reads from the start of the stream.</param>
internal sealed record FileFormat(string Name, string[] Extensions, Func<ReadOnlySpan<byte>, bool>? Matches, Func<Source, DataArray> Read)
{
    /// <summary>Writes an array, and returns a note if its values had to change. Null if the format is only read.</summary>
    public Func<Stream, DenseArray, string?>? Write { get; init; }

    /// <summary>Why an array of a shape, in colour or not, cannot be written; or null if it can.</summary>
    public Func<int[], bool, string?> Objection { get; init; } = (_, _) => null;
}
