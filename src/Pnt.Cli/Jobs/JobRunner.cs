namespace Pnt.Cli;

/// <summary>The course of deblur, tomo and solve: check everything that can be checked, solve, write, and report.</summary>
internal static class JobRunner
{
    public static int Run(Session session, Func<Session, Problem> load)
    {
        SolverOptions options = CommonFlags.ToOptions(session);
        Problem problem = load(session);
        string? output = session.Arguments[CommonFlags.Output];
        if (output is not null)
        {
            ArrayFile.CheckWritable(output, problem.SolutionLayout.Shape, problem.SolutionLayout.IsColor);
        }

        Outcome outcome = new Job(session, problem).Solve(options);
        List<string> written = [];
        if (output is not null && outcome.HasSolution)
        {
            session.Write(output, outcome.Solution);
            written.Add(output);
        }

        return Presenter.Conclude(session, outcome, written);
    }
}
