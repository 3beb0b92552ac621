namespace Pnt.Cli;

/// <summary>
/// What deblur, tomo and solve do with their files: check all that can be checked, solve, write, and report. Of several ranks, only the
/// first looks at the outputs.
/// </summary>
internal static class JobRunner
{
    public static int Run(Session session, Func<Intake, Job> load)
    {
        Arguments arguments = session.Arguments;
        bool writes = session.Ranks.IsFirst;
        SolverOptions solver = SolverInput.Read(arguments, session.Team);
        using Job loaded = load(session.Intake);
        Job job = loaded with { Metadata = loaded.Metadata with { History = session.CommandLine }, RankCount = session.Ranks.Count };
        string? report = writes ? CheckOutputs(arguments, job) : null;
        InversionOptions options = KnownInput.Read(session.Intake, job, solver);
        options = ErrorBarFiles.Request(arguments, job.Problem, options with { TracesMiddleFrame = arguments.Has(CommonFlags.Report) });
        job = job with { Problem = job.Problem.SuitedTo(options) };
        NoteSharing(session, job.Problem, options);
        List<string> written = [];
        Outcome outcome = job.Problem.Slabs is null
            ? SolveWhole(session, job, options, written)
            : SolveBySlabs(session, job, options, written);
        if (!writes)
        {
            return ExitCode.Success;
        }

        if (report is not null)
        {
            written.Add(ReportFile.Write(report, SolveReport.Render(outcome)));
        }

        return Presenter.Conclude(session.Screen, outcome, written, session.PrintsJson);
    }

    /// <summary>Returns the report's path, if there is one.</summary>
    private static string? CheckOutputs(Arguments arguments, Job job)
    {
        if (arguments[CommonFlags.Output] is { } output)
        {
            OutputFile.Check(output, job.Problem.SolutionLayout.Shape);
        }

        string? report = ReportFile.Checked(arguments);
        RequireDistinct(arguments, CommonFlags.Output, CommonFlags.StdOut, CommonFlags.SamplesOut);
        ErrorBarFiles.Check(arguments, job.Problem);
        return report;
    }

    /// <summary>Tells of a job that more ranks help less than a user would expect.</summary>
    private static void NoteSharing(Session session, Problem problem, InversionOptions options)
    {
        if (session.Ranks.Count == 1 || problem.Slabs is not null || problem.Model.Traits.Ranks is not null)
        {
            return;
        }

        string cure = problem.Model.Scan is { IsCone: true } ? $" {CommonFlags.Prior} auto splits the volume." : "";
        session.Screen.Note(SharedInversion.SharesProducts(problem.Model, options)
            ? $"the ranks share the views' products, but each holds the whole solution.{cure}"
            : "this is one frame, so one rank solves it. Ranks share a stack, a cone with a row for each, or a matrix.");
    }

    private static Outcome SolveWhole(Session session, Job job, InversionOptions options, List<string> written)
    {
        Outcome outcome = job.Solve(options, session.Screen, session.Clock);
        if (!session.Ranks.IsFirst)
        {
            return outcome;
        }

        if (session.Arguments[CommonFlags.Output] is { } output && outcome.Result.HasSolution)
        {
            written.Add(OutputFile.Write(output, outcome.Solution, session.Screen, job.Problem.SolutionLayout.FirstFrame));
        }

        written.AddRange(ErrorBarFiles.Write(session.Arguments, outcome, session.Screen));
        return outcome;
    }

    private static Outcome SolveBySlabs(Session session, Job job, InversionOptions options, List<string> written)
    {
        using StreamedOutputs? outputs = session.Ranks.IsFirst ? new(session.Arguments, job, options) : null;
        Outcome outcome = job.Stream(options, outputs, session.Screen, session.Clock);
        if (outcome.Result.MissingCount > 0)
        {
            session.Screen.Warn(WarningText.MissingData(outcome.Result.MissingCount, job.Problem.DataLayout.Length, options.Names).Message);
        }

        written.AddRange(outputs?.Commit(outcome, session.Screen) ?? []);
        return outputs is null ? outcome : outcome with { Streamed = outputs.Summarize(outcome.Streamed!.Traced) };
    }

    private static void RequireDistinct(Arguments arguments, params Flag[] outputs)
    {
        var byFile = outputs.Where(arguments.Has).GroupBy(flag => Path.GetFullPath(arguments[flag]!));
        if (byFile.FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw arguments.Refuse(clash.Last(), $"{clash.First()} writes this file too. Give each its own name.");
        }
    }
}
