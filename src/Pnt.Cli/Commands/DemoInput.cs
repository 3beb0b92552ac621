namespace Pnt.Cli;

/// <summary>One of the paper's problems, as the flags of demo and compare describe it.</summary>
internal static class DemoInput
{
    private static readonly Flag ProblemName = new("PROBLEM", null, $"{string.Join(", ", TestProblem.Names)}.");
    private static readonly Flag Size = new("--size", "N", "The number of unknowns, or the image's side. Default: the paper's.");

    public static Flag[] Flags => [ProblemName, Size];

    public static string Name(Session session) => session.Arguments.Required(ProblemName);

    /// <summary>The paper's k₀ for each of its images; it gives none for the lines.</summary>
    public static int FirstStep(string name) => name switch
    {
        "blurshake" => 150,
        "blurspeckle" => 80,
        "spherical" => 50,
        _ => new SolverOptions().FirstStep,
    };

    /// <summary>The flags' options, with the paper's τ and k₀ for defaults.</summary>
    public static SolverOptions Options(Session session)
    {
        SolverOptions options = CommonFlags.ToOptions(session);
        bool hasFirstStep = session.Arguments.Has(CommonFlags.FirstStep);
        return options with
        {
            Tau = options.Tau ?? TestProblem.Tau,
            FirstStep = hasFirstStep ? options.FirstStep : FirstStep(Name(session)),
        };
    }

    public static Problem Load(Session session)
    {
        Arguments arguments = session.Arguments;
        return Generate(
            session,
            Name(session),
            arguments.Integer(Size, 1),
            arguments.Positive(CommonFlags.NoiseLevel),
            arguments.Integer(CommonFlags.Seed, 0) ?? 0);
    }

    public static Problem Generate(Session session, string name, int? size, double? noiseLevel, int seed)
    {
        if (name is "heat" or "shaw")
        {
            session.Memory.Require(sizeof(double) * Math.Pow(size ?? 0, 2));
        }

        TestProblem demo = session.Own(
            UsageException.Blame("PROBLEM", () => TestProblem.Create(name, size, noiseLevel, seed, session.Team)));
        return new(name, demo.Model, new(demo.DataShape, demo.Data), new(demo.DataShape.ToArray()), new(demo.Grid.ToArray()))
        {
            Demo = demo,
        };
    }
}
