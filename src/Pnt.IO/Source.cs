namespace Pnt.IO;

/// <summary>An open file that a reader may seek in, and what was asked of it.</summary>
internal sealed record Source(Stream Stream, string? Name, ReadOptions Options)
{
    /// <summary>Refuses a name for a format that holds a single array.</summary>
    public void RequireNoName()
    {
        if (Name is not null)
        {
            throw Faults.Refused(
                $"it holds a single array, so it has no part named {Faults.Quote(Name)}. Leave out the colon and the name.");
        }
    }

    public byte[] ReadAllBytes()
    {
        Options.Admit(Stream.Length / (double)sizeof(double), "the file");
        byte[] bytes = new byte[Shapes.Axis(Stream.Length)];
        Stream.Position = 0;
        Stream.ReadExactly(bytes);
        return bytes;
    }
}
