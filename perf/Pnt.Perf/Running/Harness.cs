using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Pnt.Perf;

/// <summary>Times cases with BenchmarkDotNet, in this process, so that a native build of it measures native code.</summary>
internal static class Harness
{
    /// <summary>The median seconds and the work of each case. A smoke run takes one sample, to show only that a case works.</summary>
    public static Dictionary<string, (double Seconds, double Work)> Measure(IEnumerable<string> names, bool isSmoke)
    {
        Job job = isSmoke
            ? Job.Dry
            : Job.Default.WithWarmupCount(1).WithIterationCount(5).WithIterationTime(TimeInterval.FromMilliseconds(20))
                .WithMinInvokeCount(1).WithUnrollFactor(1).WithEvaluateOverhead(false).WithGcForce(false);
        IConfig config = ManualConfig.CreateEmpty()
            .AddJob(job.WithToolchain(InProcessNoEmitToolchain.Instance))
            .WithOptions(ConfigOptions.DisableLogFile | ConfigOptions.DisableOptimizationsValidator)
            .AddLogger(BenchmarkDotNet.Loggers.NullLogger.Instance)
            .WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
        Benchmarks.Names = names;
        Summary summary = BenchmarkRunner.Run<Benchmarks>(config);
        return summary.Reports.ToDictionary(NameOf, report => (
            1e-9 * (report.ResultStatistics ?? throw new InvalidOperationException($"{NameOf(report)} failed.")).Median,
            Benchmarks.Work[NameOf(report)]));
    }

    private static string NameOf(BenchmarkReport report) => (string)report.BenchmarkCase.Parameters[nameof(Benchmarks.Name)];
}
