using BenchmarkDotNet.Attributes;

namespace Pnt.Perf;

/// <summary>Hands each case to BenchmarkDotNet.</summary>
public class Benchmarks
{
    private Workload? _workload;

    /// <summary>The cases to run.</summary>
    public static IEnumerable<string> Names { get; set; } = [];

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    /// <summary>The work of each case that has been set up in this process.</summary>
    internal static Dictionary<string, double> Work { get; } = [];

    [GlobalSetup]
    public void Prepare()
    {
        _workload = Case.Named(Name).Prepare();
        Work[Name] = _workload.Work;
    }

    [Benchmark]
    public void Run() => _workload!.Run();

    [GlobalCleanup]
    public void Release() => _workload?.Dispose();
}
