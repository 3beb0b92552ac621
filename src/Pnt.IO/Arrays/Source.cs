namespace Pnt.IO;

/// <summary>An open file that a reader may seek in, and what was asked of it.</summary>
internal sealed class Source(Stream stream, string? name, ReadOptions options) : IDisposable
{
    private readonly List<IDisposable> _owned = [stream];

    public Stream Stream { get; private set; } = stream;

    public string? Name => name;

    public ReadOptions Options => options;

    /// <summary>Where the files that this one links to are sought.</summary>
    public string? Folder { get; init; }

    /// <summary>Set by a reader that has itself kept to <see cref="ReadOptions.Part"/>.</summary>
    public bool IsCut { get; set; }

    /// <summary>Keeps something open until the read is over.</summary>
    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    public void Replace(Stream unpacked) => Stream = Own(unpacked);

    public byte[] ReadAllBytes()
    {
        Options.Admit(Stream.Length / (double)sizeof(double), "the file");
        Stream.Position = 0;
        byte[] bytes = new byte[Shapes.Axis(Stream.Length)];
        Stream.ReadExactly(bytes);
        return bytes;
    }

    public void Dispose()
    {
        _owned.Reverse();
        _owned.ForEach(resource => resource.Dispose());
    }
}
