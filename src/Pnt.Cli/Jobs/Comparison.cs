namespace Pnt.Cli;

/// <summary>Several methods on one job. Those that refuse it are listed with their reason.</summary>
internal sealed record Comparison(IReadOnlyList<Outcome> Outcomes, IReadOnlyList<(SolverMethod Method, string Reason)> Refusals)
{
    public bool IsCancelled => Outcomes[^1].Lead.Result.Status == SolveStatus.Cancelled;

    public IEnumerable<string> Remarks => Refusals.GroupBy(refusal => refusal.Reason)
        .Select(group => $"Left out: {string.Join(", ", group.Select(refusal => Wording.Name(refusal.Method)))}. {group.Key}");

    public static Comparison Run(Job job, SolverOptions options, IEnumerable<SolverMethod> methods)
    {
        List<Outcome> outcomes = [];
        List<(SolverMethod, string)> refusals = [];
        foreach (SolverMethod method in methods.TakeWhile(_ => outcomes.LastOrDefault()?.Lead.Result.Status != SolveStatus.Cancelled))
        {
            try
            {
                outcomes.Add(job.Solve(options with { Method = method }));
            }
            catch (UsageException refusal) when (outcomes.Count > 0)
            {
                string reason = refusal.Message.Replace($"--method {Wording.Name(method)}: this method", "Each", StringComparison.Ordinal);
                refusals.Add((method, reason.Split(" Use the default")[0]));
            }
        }

        return new(outcomes, refusals);
    }
}
