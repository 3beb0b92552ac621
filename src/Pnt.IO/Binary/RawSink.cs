namespace Pnt.IO;

/// <summary>Writes doubles as they are, after a header.</summary>
internal sealed class RawSink(Stream stream) : IFrameSink
{
    public void Append(ReadOnlySpan<double> values) => stream.WriteDoubles(values);

    public void Dispose()
    {
    }
}
