using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>Several methods on one job. Those that refuse it are listed with their reason.</summary>
internal sealed record Comparison(IReadOnlyList<Outcome> Outcomes, IReadOnlyList<(SolverMethod Method, string Reason)> Refusals)
{
    public bool IsCancelled => Outcomes[^1].Result.Status == SolveStatus.Cancelled;

    public IEnumerable<string> Remarks => Refusals.GroupBy(refusal => refusal.Reason)
        .Select(group => $"Left out: {string.Join(", ", group.Select(refusal => Wording.Name(refusal.Method)))}. {group.Key}");

    public static Comparison Run(Job job, InversionOptions options, IEnumerable<SolverMethod> methods, Screen screen, Stopwatch clock)
    {
        List<Outcome> outcomes = [];
        List<(SolverMethod, string)> refusals = [];
        LinearOperator model = job.Problem.Model;
        foreach (SolverMethod method in methods.TakeWhile(_ => outcomes.LastOrDefault()?.Result.Status != SolveStatus.Cancelled))
        {
            if (MethodCatalog.SizeRefusal(method, model.Rows, model.Columns) is { } reason)
            {
                refusals.Add((method, $"Each {reason}"));
                continue;
            }

            try
            {
                // Whatever the first method learns serves for all.
                Prior? prior = outcomes.FirstOrDefault()?.Result.Prior ?? options.Prior;
                outcomes.Add(job.Solve(options with { Prior = prior, Solver = options.Solver with { Method = method } }, screen, clock));
            }
            catch (Exception refusal) when (refusal is SettingException or InsufficientMemoryException && outcomes.Count > 0)
            {
                refusals.Add((method, refusal.Message));
            }
        }

        return new(outcomes, refusals);
    }
}
