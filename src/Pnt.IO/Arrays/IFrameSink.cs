namespace Pnt.IO;

/// <summary>Takes an array's values in order, in whole frames of its last two axes.</summary>
internal interface IFrameSink : IDisposable
{
    void Append(ReadOnlySpan<double> values);
}
