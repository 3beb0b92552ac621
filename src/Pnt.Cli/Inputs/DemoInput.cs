namespace Pnt.Cli;

/// <summary>A test problem, as the flags of demo and compare describe it.</summary>
internal static class DemoInput
{
    public static readonly Flag Size = new("--size", "N", "The number of unknowns, or the image's side. Default: the problem's own.");

    private const string Darcy = "darcy";

    private static readonly Flag ProblemName = new("PROBLEM", null, $"{string.Join(", ", TestProblem.Names)}, or the nonlinear {Darcy}.");

    public static Flag[] Flags => [ProblemName, Size];

    public static string Name(Arguments arguments) => arguments.Required(ProblemName);

    /// <summary>The paper's k₀ for each of its images; it gives none for the lines.</summary>
    public static int FirstStep(string name) => name switch
    {
        "blurshake" => 150,
        "blurspeckle" => 80,
        "spherical" => 50,
        _ => new SolverOptions().FirstStep,
    };

    /// <summary>The flags' settings, with the paper's τ and k₀ for defaults.</summary>
    public static SolverOptions ReadSolver(Arguments arguments, WorkerTeam team)
    {
        SolverOptions options = SolverInput.Read(arguments, team);
        return options with
        {
            Tau = options.Tau ?? TestProblem.Tau,
            FirstStep = arguments.Has(CommonFlags.FirstStep) ? options.FirstStep : FirstStep(Name(arguments)),
        };
    }

    public static Job Load(Intake intake)
    {
        Arguments arguments = intake.Arguments;
        return Generate(
            intake.Title(ProblemName),
            arguments.Integer(Size, 1),
            arguments.Share(CommonFlags.NoiseLevel),
            arguments.Integer(CommonFlags.Seed, 0) ?? 0,
            intake.Workshop);
    }

    public static Job Generate(string name, int? size, double? noiseLevel, int seed, Workshop workshop)
    {
        if (name is "heat" or "shaw")
        {
            workshop.Memory.Require(sizeof(double) * Math.Pow(size ?? 0, 2));
        }

        if (name != Darcy && !TestProblem.Names.Contains(name))
        {
            throw new UsageException($"{ProblemName}: there is no problem named '{name}'. Use one of {ProblemName.Help}");
        }

        TestProblem demo = SettingException.Blame(ProblemName.Name, () => name == Darcy
            ? TestProblem.Darcy(size, noiseLevel, seed, workshop.Team)
            : TestProblem.Create(name, size, noiseLevel, seed, workshop.Team));
        ShapedArray data = new(demo.DataShape.ToArray(), demo.Data);
        return new(name, Problem.Of(demo.Model, data, demo.Grid.ToArray(), isColumnMajor: false, workshop.Names), demo);
    }

    /// <summary>A generated problem's own noise, prior and truth serve wherever the options have none. Its PSF is exact.</summary>
    public static InversionOptions WithDefaults(InversionOptions options, TestProblem demo) => options with
    {
        NoiseStd = options.HasNoise ? options.NoiseStd : demo.NoiseStandardDeviations,
        TrustsNoise = !options.HasNoise,
        Prior = options.Prior ?? Prior.Of(demo.PriorKernel),
        Spacing = options.Spacing ?? [demo.Spacing],
        TracesMiddleFrame = true,
        Solver = options.Solver with { PsfError = 0, Truth = options.Solver.Truth.IsEmpty ? demo.Truth : options.Solver.Truth },
    };
}
