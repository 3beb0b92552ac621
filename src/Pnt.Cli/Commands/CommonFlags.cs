namespace Pnt.Cli;

/// <summary>The options of every solving command.</summary>
internal static class CommonFlags
{
    public static readonly Flag Output = new("--output", "FILE", "Where to write the solution; the extension picks the format.", "-o");
    public static readonly Flag Folder = new("--output", "FOLDER", "Where to write the results. Default: pnt-PROBLEM.", "-o");

    public static readonly Flag NoiseStd = new("--noise-std", "V|FILE", "The noise's standard deviation: one, or one for each datum.");
    public static readonly Flag NoiseLevel = new("--noise-level", "E", "The noise's norm as a share of the data's, such as 0.01.");
    public static readonly Flag Mask = new("--mask", "FILE", "Data marked 0 are left out. So are NaN data.");

    public static readonly Flag Prior = new(
        "--prior",
        "SPEC",
        "gaussian:l=L, exponential:l=L[,nu=P] or matern:l=L,nu=V, each with an optional nugget=V; identity; or a matrix file.");

    public static readonly Flag Spacing = new("--spacing", "H", "The distance between grid points, in the unit of l. Default: 1.");

    public static readonly Flag Method = new(
        "--method",
        "NAME",
        $"{string.Join(", ", Wording.Methods.Select(m => m.Name))}. Default: the first.");
    public static readonly Flag FirstStep = new("--k0", "K", "The step at which pnt-md begins its Newton updates. Default: 10.");
    public static readonly Flag Tau = new(
        "--tau",
        "T",
        "The discrepancy target is T times the number of data m. Default: 1 + 3 sqrt(2/m).");
    public static readonly Flag Lambda0 = new("--lambda0", "L", "The first lambda of the paper's methods. Default: 0.1.");
    public static readonly Flag Tolerance = new("--tol", "E", "The relative error at which to stop. Default: 1e-4.");
    public static readonly Flag MaxIterations = new("--max-iter", "K", "The most steps to take. Default: 10000.");
    public static readonly Flag Truth = new("--truth", "FILE", "The true solution, to report errors against.");

    public static readonly Flag Threads = new("--threads", "T", "Default: all cores. The answer does not depend on it.");
    public static readonly Flag Memory = new("--memory", "4G", "The most memory to use. Default: 60% of the machine's.");
    public static readonly Flag Json = new("--json", null, "Print the result as one JSON object.");
    public static readonly Flag Report = new("--report", "FILE.html", "Write a page with pictures of the result and of the convergence.");
    public static readonly Flag Quiet = new("--quiet", null, "Print only warnings, errors and any JSON.", "-q");

    public static readonly Flag[] Solving =
    [
        NoiseStd,
        NoiseLevel,
        Mask,
        Prior,
        Spacing,
        Method,
        FirstStep,
        Tau,
        Lambda0,
        Tolerance,
        MaxIterations,
        Truth,
        Threads,
        Memory,
        Json,
        Report,
        Quiet,
    ];

    public static SolverOptions ToOptions(Session session)
    {
        Arguments arguments = session.Arguments;
        var defaults = new SolverOptions();
        return new()
        {
            Method = arguments.Choice(Method, Wording.Methods) ?? defaults.Method,
            Tau = arguments.Positive(Tau),
            InitialLambda = arguments.Positive(Lambda0) ?? defaults.InitialLambda,
            Tolerance = arguments.Number(Tolerance, value => value is > 0 and < 1, "a number between 0 and 1, such as 1e-6")
                ?? defaults.Tolerance,
            MaxIterations = arguments.Integer(MaxIterations, 1, SolverOptions.IterationLimit) ?? defaults.MaxIterations,
            FirstStep = arguments.Integer(FirstStep, 1) ?? defaults.FirstStep,
            Team = session.Team,
        };
    }
}
