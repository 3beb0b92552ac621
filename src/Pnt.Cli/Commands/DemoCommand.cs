namespace Pnt.Cli;

internal static class DemoCommand
{
    private static readonly Flag Name = new("PROBLEM", null, $"{string.Join(", ", TestProblem.Names)}.");
    private static readonly Flag Size = new("--size", "N", "The number of unknowns, or the image's side. Default: the paper's.");
    private static readonly Flag Seed = new("--seed", "S", "Picks the noise. Default: 0.");

    public static readonly Verb Verb = new(
        "demo",
        "Generate one of the paper's test problems, solve it, and write the truth, the data and the solution.\nExample: pnt demo blurshake",
        [Name, Size, Seed, CommonFlags.Folder, .. CommonFlags.Solving],
        Run);

    private static int Run(Session session)
    {
        SolverOptions options = CommonFlags.ToOptions(session);
        Problem problem = Generate(session);
        var folder = new OutputFolder(session, session.Arguments[CommonFlags.Folder] ?? $"pnt-{problem.Title}");
        Outcome outcome = new Job(session, problem).Solve(options with { Tau = options.Tau ?? TestProblem.Tau });
        folder.Write("truth", new(problem.Demo!.Grid, problem.Demo.Truth));
        folder.Write("data", problem.Data);
        folder.Write("noise-std", new(problem.Demo.DataShape, problem.Demo.NoiseStandardDeviations), isPictured: false);
        if (outcome.HasSolution)
        {
            folder.Write("solution", outcome.Solution);
        }

        return Presenter.Conclude(session, outcome, [folder.Describe()]);
    }

    private static Problem Generate(Session session)
    {
        Arguments arguments = session.Arguments;
        string name = arguments.Required(Name);
        int? size = arguments.Integer(Size, 1);
        double? level = arguments.Positive(CommonFlags.NoiseLevel);
        int seed = arguments.Integer(Seed, 0) ?? 0;
        if (name is "heat" or "shaw")
        {
            session.Memory.Require(sizeof(double) * Math.Pow(size ?? 0, 2));
        }

        TestProblem demo = session.Own(UsageException.Blame("demo", () => TestProblem.Create(name, size, level, seed, session.Team)));
        return new(name, demo.Model, new(demo.DataShape, demo.Data), new(demo.DataShape.ToArray()), new(demo.Grid.ToArray()))
        {
            Demo = demo,
        };
    }
}
