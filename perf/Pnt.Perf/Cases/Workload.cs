namespace Pnt.Perf;

/// <summary>Something to time, and the useful work that one run of it does: floating-point operations or bytes.</summary>
internal sealed record Workload(Action Run, double Work, params IDisposable[] Owned) : IDisposable
{
    public void Dispose() => Array.ForEach(Owned, resource => resource.Dispose());
}
