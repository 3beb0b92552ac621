namespace Pnt.IO;

/// <summary>A file format: how to know it, and how to read and write it. It has either a Read or a List.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Extensions">In lower case, with their dots.</param>
/// <param name="Matches">Tests a file's first bytes. Null for text, which is what remains.</param>
internal sealed record FileFormat(string Name, string[] Extensions, Func<ReadOnlySpan<byte>, bool>? Matches)
{
    /// <summary>Reads the one array, from the start of the stream.</summary>
    public Func<Source, DataArray>? Read { get; init; }

    /// <summary>Whether <see cref="Read"/> can pick a column or a stack by a name.</summary>
    public bool TakesName { get; init; }

    /// <summary>Finds the named arrays.</summary>
    public Func<Source, IReadOnlyList<Variable>>? List { get; init; }

    /// <summary>Writes an array, and returns a note if its values had to change. Null if the format is only read.</summary>
    public Func<Stream, DenseArray, string?>? Write { get; init; }

    /// <summary>Null if no part of an array can be read without the rest, or if the one that is named is not there.</summary>
    public Func<Source, ArrayOutline?> Outline { get; init; } = _ => null;

    /// <summary>Begins to write an array of a shape, which may be colour. Null if the format must have it whole.</summary>
    public Func<Stream, int[], bool, Metadata, IFrameSink>? Begin { get; init; }

    /// <summary>Why an array of a shape cannot be written; or null if it can.</summary>
    public Func<int[], string?> Objection { get; init; } = _ => null;
}
