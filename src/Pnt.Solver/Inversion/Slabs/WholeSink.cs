namespace Pnt.Solver;

/// <summary>Puts the pieces of a result together in its arrays.</summary>
internal sealed class WholeSink(InversionResult whole) : IResultSink
{
    private int _solved;
    private int _compared;

    /// <summary>Copies the samples of a piece to their places among those of the whole, which has so many values.</summary>
    public static void PlaceSamples(ReadOnlySpan<double> samples, int pieceLength, int start, Span<double> all, int length)
    {
        for (int sample = 0; sample < samples.Length / pieceLength; sample++)
        {
            samples.Slice(sample * pieceLength, pieceLength).CopyTo(all[(sample * length + start)..]);
        }
    }

    public void AddSolution(ReadOnlyMemory<double> solution, ReadOnlyMemory<double> deviation, ReadOnlySpan<double> samples)
    {
        solution.CopyTo(whole.Solution.AsMemory(_solved));
        deviation.CopyTo(whole.StandardDeviation.AsMemory(deviation.IsEmpty ? 0 : _solved));
        PlaceSamples(samples, solution.Length, _solved, whole.Samples, whole.Solution.Length);
        _solved += solution.Length;
    }

    public void AddResidual(ReadOnlySpan<double> residual, ReadOnlySpan<bool> setAside)
    {
        residual.CopyTo(whole.Residual.AsSpan(_compared));
        setAside.CopyTo(whole.SetAside.AsSpan(_compared));
        _compared += residual.Length;
    }
}
