namespace Pnt.Solver;

/// <summary>A symmetric map, or none, plus a multiple of the identity.</summary>
internal sealed class ShiftedMap(ILinearMap? inner, double shift, int size, WorkerTeam team) : ILinearMap
{
    public double Cost => (inner?.Cost ?? 0) + 2.0 * size;

    public long Bytes => inner?.Bytes ?? 0;

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        if (inner is null)
        {
            VectorPasses.Scale(team, shift, input, output);
        }
        else
        {
            inner.Multiply(input, output);
            VectorPasses.Combine(team, shift, input, 1, output, output);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

    public void Dispose() => inner?.Dispose();
}
