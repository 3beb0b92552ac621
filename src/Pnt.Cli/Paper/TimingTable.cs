using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>The paper's Table 5.2: PNT, Ch-PNT and Newton, each stopped at the first step with |‖Ax − b‖² − τm| ≤ 1e-8.</summary>
internal static class TimingTable
{
    private const double Miss = 1e-8;

    // The quick methods are timed again until this much time has gone, and the best counts.
    private const double RepeatSeconds = 1;
    private const int MostRepeats = 5;

    private static readonly SolverMethod[] Methods = [SolverMethod.Pnt, SolverMethod.ChPnt, SolverMethod.Newton];

    public static Table Measure(string name, int[] sizes, Screen screen, WorkerTeam team)
    {
        CancellationToken cancellation = screen.ListenForInterrupt();
        (double Seconds, string Steps)[][] columns = [.. sizes.Select(size =>
        {
            screen.Note($"timing {name} at n = {size}");
            using TestProblem problem = TestProblem.Create(name, size, team: team);
            using Covariance prior = Covariance.OnGrid(problem.PriorKernel, problem.Grid, [problem.Spacing], team);
            return Methods.Select(method => Best(() => Time(problem, prior, method, team, cancellation))).ToArray();
        })];
        string[] Times(string label, int row) =>
            [label, .. columns.Select(column => $"{Wording.Number(column[row].Seconds, 3)} ({column[row].Steps})")];
        string[] Ratios(string label, int row) => [label, .. columns.Select(column => $"{column[row].Seconds / column[0].Seconds:F1}")];
        return new(
            [$"{name}, n", .. sizes.Select(size => $"{size}")],
            [Times("PNT", 0), Times("Ch-PNT", 1), Times("Newton", 2), Ratios("Ch-PNT / PNT", 1), Ratios("Newton / PNT", 2)]);
    }

    private static (double Seconds, string Steps) Best(Func<(double Seconds, string Steps)> run)
    {
        List<(double Seconds, string Steps)> runs = [run()];
        while (runs.Count < MostRepeats && runs.Sum(earlier => earlier.Seconds) < RepeatSeconds)
        {
            runs.Add(run());
        }

        return runs.Min();
    }

    private static (double Seconds, string Steps) Time(
        TestProblem problem,
        Covariance prior,
        SolverMethod method,
        WorkerTeam team,
        CancellationToken outer)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(outer);
        var options = new SolverOptions { Method = method, Tau = TestProblem.Tau, Tolerance = 1e-30, Team = team };
        bool isMet = false;
        long start = Stopwatch.GetTimestamp();
        using var solver = new InverseSolver(problem.Model, prior, NoiseModel.Diagonal(problem.NoiseStandardDeviations.Span), options);
        SolveResult result = solver.Solve(problem.Data.Span, new double[prior.Size], default, Observe, stop.Token);
        outer.ThrowIfCancellationRequested();
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, $"{result.Iterations}{(isMet ? "" : ", stalled")}");

        void Observe(Iteration step)
        {
            if (Math.Abs(step.ResidualSquared - TestProblem.Tau * problem.Model.Rows) <= Miss)
            {
                isMet = true;
                stop.Cancel();
            }
        }
    }
}
