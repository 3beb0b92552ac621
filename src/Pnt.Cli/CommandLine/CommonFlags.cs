namespace Pnt.Cli;

/// <summary>The options of every solving command.</summary>
internal static class CommonFlags
{
    public static readonly Flag Output = new(
        "--output", "FILE", "Where to write the solution; the extension picks the format. FOLDER/ takes a TIFF for each slice.", "-o");
    public static readonly Flag Folder = new("--output", "FOLDER", "Where to write the results. Default: pnt-PROBLEM.", "-o");

    public static readonly Flag NoiseStd = new(
        "--noise-std",
        "V|FILE",
        "The noise's standard deviation: one, or one for each datum. Default: estimated.");
    public static readonly Flag NoiseLevel = new("--noise-level", "E", "The noise's norm as a share of the data's, such as 0.01 or 1%.");
    public static readonly Flag NoiseCovariance = new("--noise-cov", "FILE", "The full covariance matrix of correlated noise.");
    public static readonly Flag Noise = new(
        "--noise",
        "LAW",
        "gaussian, or for counts poisson[:gain=G,offset=O,read=R], with what is left out estimated. Default: gaussian, or auto's.");
    public static readonly Flag Background =
        new("--background", "V|FILE", "What the data hold besides A x. It is not part of the solution.");
    public static readonly Flag Outliers = new(
        "--outliers", "on|off", "Set aside data that do not fit, such as hot and saturated pixels. Default: on for --prior auto.");
    public static readonly Flag Bounds = new(
        "--bounds", "LO:HI", "The least and the greatest value of the solution. Either may be empty, as in 0:. none turns off auto's.");
    public static readonly Flag Mask = new("--mask", "FILE", "Data marked 0 are left out. So are NaN data.");
    public static readonly Flag BadPixels = new("--bad-pixels", "FILE", "The opposite: data that are not marked 0 are left out.");

    public static readonly Flag Prior = new(
        "--prior",
        "SPEC",
        "auto picks what suits the data, and is the default of deblur and tomo; smooth, a Gaussian prior with everything learned, is " +
        "that of the others. Also edges (X-ray scans), patches (photographs), " +
        "roughness (fluorescence, stars), tv (flat regions), l1 (spikes), identity, a matrix file, " +
        "and gaussian:l=L, exponential:l=L[,nu=P] or matern:l=L,nu=V, each with an optional nugget=V and wrap=G. l=2x8x8 gives one " +
        "length for each axis, and with no l it is learned.");

    public static readonly Flag Spacing = new(
        "--spacing",
        "H",
        "The distance between grid points, in the unit of l: one, or one for each axis. Default: 1, or an image's calibration in pixels.");
    public static readonly Flag PriorMean = new(
        "--prior-mean",
        "V|FILE|auto",
        "What the solution falls back to. Default: auto, the constant that fits best, for a smooth prior, and else 0.");
    public static readonly Flag PsfError = new(
        "--psf-error",
        "E",
        "How wrong the PSF may be, such as 0.06. Default: learned with the prior's length, and else 0.");

    public static readonly Flag Rule = new(
        "--rule",
        "RULE",
        "How lambda is chosen: discrepancy or evidence. Default: the first for a Gaussian prior with a given noise, and else the second.");
    public static readonly Flag Mu = new("--mu", "MU", "A fixed regularization parameter 1/lambda, in place of a rule.");
    public static readonly Flag StdOut = new("--std-out", "FILE", "Where to write the error bars: the posterior standard deviation.");
    public static readonly Flag Samples = new(
        "--samples",
        "K",
        $"How many posterior samples to draw. Default: {InversionOptions.DefaultSampleCount}.");
    public static readonly Flag SamplesOut = new("--samples-out", "FILE", "Where to write the samples, along a first axis.");
    public static readonly Flag Seed = new(
        "--seed",
        "S",
        "Picks the random numbers: samples, the evidence's probes, a demo's noise. Default: 0.");

    public static readonly Flag Method = new(
        "--method",
        "NAME",
        $"{string.Join(", ", Wording.Methods.Select(m => m.Name))}. Default: the first.");
    public static readonly Flag Preconditioner = new(
        "--preconditioner",
        "auto|none",
        "none is plain gen-GKB, which gives the same answer in more steps. Default: auto.");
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
    public static readonly Flag Mpi = new("--mpi", null, "Share the job among the ranks of mpiexec -n P pnt ... --mpi.");
    public static readonly Flag Json = new("--json", null, "Print the result as one JSON object.");
    public static readonly Flag Report = new("--report", "FILE.html", "Write a page with pictures of the result and of the convergence.");
    public static readonly Flag Quiet = new("--quiet", null, "Print only warnings, errors and any JSON.", "-q");

    public static readonly Flag[] Solving =
    [
        NoiseStd,
        NoiseLevel,
        NoiseCovariance,
        Noise,
        Background,
        Mask,
        BadPixels,
        Outliers,
        Prior,
        Bounds,
        Spacing,
        PriorMean,
        Rule,
        Mu,
        StdOut,
        Samples,
        SamplesOut,
        Seed,
        Method,
        Preconditioner,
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

    /// <summary>Those that make sense for one method only.</summary>
    public static readonly Flag[] OfOneMethod = [Method, Rule, Mu, Noise, Outliers, Bounds, StdOut, Samples, SamplesOut];
}
