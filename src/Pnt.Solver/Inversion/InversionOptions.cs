namespace Pnt.Solver;

/// <summary>What you know of a problem, and what you want back. Whatever is left out is chosen from the data.</summary>
public sealed record InversionOptions
{
    /// <summary>The most samples that can be asked for.</summary>
    internal const int SampleLimit = 1_000_000;

    internal const int DefaultSampleCount = Posterior.DefaultSampleCount;

    /// <summary>The noise's standard deviation, in the data's unit. By default the noise is white, and its size is estimated.</summary>
    public ElementValues NoiseStd { get; init; }

    /// <summary>In place of that, the noise's norm as a share of the data's, such as 0.01.</summary>
    public double? NoiseLevel { get; init; }

    /// <summary>In place of either, the full covariance of one frame's noise, for up to 10,000 data.</summary>
    public ReadOnlyMemory<double> NoiseCovariance { get; init; }

    /// <summary>Whether the noise is Gaussian or that of counts. It is Gaussian unless <see cref="Prior.Auto"/> finds counts.</summary>
    public NoiseLaw? Noise { get; init; }

    /// <summary>What the data hold besides A x, laid out as they are. It is not part of the solution.</summary>
    public ElementValues Background { get; init; }

    /// <summary>
    /// Whether data that do not fit are left out, such as hot and saturated pixels. By default only <see cref="Prior.Auto"/> does so.
    /// </summary>
    public bool? SetsOutliersAside { get; init; }

    /// <summary>
    /// For an X-ray scan, whether errors in the detectors' gains are estimated with the image. By default <see cref="Prior.Auto"/> and
    /// <see cref="Prior.Edges"/> do so if the data show them.
    /// </summary>
    public bool? ModelsRings { get; init; }

    /// <summary>
    /// The least and the greatest value of the solution. Either may be infinite. By default there are none, except that
    /// <see cref="Prior.Auto"/> may take 0 as the least.
    /// </summary>
    public (double Low, double High)? Bounds { get; init; }

    /// <summary>Data are left out where this is 0. So are NaN data.</summary>
    public ElementValues Mask { get; init; }

    /// <summary>
    /// The step that the data were rounded to, such as 1 for a camera's counts. It is a floor for the estimate of the noise. Levels that
    /// the data show plainly are found without it.
    /// </summary>
    public double RoundingStep { get; init; }

    /// <summary>The prior. By default it is a kernel whose kind and length are learned.</summary>
    public Prior? Prior { get; init; }

    /// <summary>The prior's mean, laid out as the solution. By default it is fitted, or 0 if <see cref="Prior"/> is given.</summary>
    public ElementValues PriorMean { get; init; }

    /// <summary>Whether the mean is the constant that fits each frame best, even though <see cref="Prior"/> is given.</summary>
    public bool FitsPriorMean { get; init; }

    /// <summary>For a matrix or any other model with no margin, the shape of the unknowns. By default it is the model's own.</summary>
    public int[]? Grid { get; init; }

    /// <summary>The distance between grid points, in the unit of the prior's length: one, or one for each axis. The default is 1.</summary>
    public double[]? Spacing { get; init; }

    /// <summary>The length of a last axis whose items are solved apart, such as 3 for red, green and blue. The default is 1.</summary>
    public int Channels { get; init; } = 1;

    /// <summary>Whether to find <see cref="InversionResult.StandardDeviation"/>.</summary>
    public bool FindsErrorBars { get; init; }

    /// <summary>How many samples of the posterior to keep, and to take for error bars that cannot be exact. The default is 50.</summary>
    public int SampleCount { get; init; } = DefaultSampleCount;

    /// <summary>Whether to keep <see cref="InversionResult.Samples"/>. The error bars are then found too.</summary>
    public bool KeepsSamples { get; init; }

    /// <summary>Whether to keep <see cref="InversionResult.Residual"/> and <see cref="InversionResult.SetAside"/>.</summary>
    public bool KeepsResidual { get; init; }

    /// <summary>
    /// The method, the rule, the tolerance and the threads. Here a fixed λ overrides a rule, the truth is laid out as the solution, and
    /// <see cref="SolverOptions.EstimatesNoise"/> takes a noise that is given to be right only up to a factor. The memory limit is for all
    /// that the inversion holds; by default, that and the data stay within 60% of the machine's memory.
    /// </summary>
    public SolverOptions Solver { get; init; } = new();

    /// <summary>
    /// The ranks that share the work. All make the same call, with the whole data, and get the whole result. They share out the frames of a
    /// stack, or split a scan. For a matrix, see <see cref="LinearOperator.SplitByRows"/>. Each solve then allocates.
    /// </summary>
    public Communicator? Communicator { get; init; }

    internal Vocabulary Names { get; init; } = Vocabulary.CSharp;

    /// <summary>How the data and the solution split into frames, where a front end knows more than the model does.</summary>
    internal (FrameLayout Data, FrameLayout Solution)? Layouts { get; init; }

    /// <summary>Groups of those frames that are solved apart, each with its own model.</summary>
    internal FrameParts? Parts { get; init; }

    /// <summary>A limit for the whole process, with what it has spent already. It takes the place of the solver's.</summary>
    internal MemoryBudget? Budget { get; init; }

    /// <summary>Whether the noise is beyond doubt, as that of generated data is.</summary>
    internal bool TrustsNoise { get; init; }

    /// <summary>Whether to keep a <see cref="FrameDetail"/> for each frame.</summary>
    internal bool KeepsHistory { get; init; }

    /// <summary>Whether the middle frame's detail has its residual and its errors too.</summary>
    internal bool TracesMiddleFrame { get; init; }

    /// <summary>The size of a tile, for tests. With 0 there are none.</summary>
    internal int? TileValues { get; init; }

    /// <summary>Whether the data are a slab of a longer stack, and must be solved as they would be with the rest.</summary>
    internal bool IsSlab { get; init; }

    /// <summary>Whether the ranks of a model that is split have agreed on their memory and their cancellation.</summary>
    internal bool IsInStep { get; init; }

    /// <summary>Whether a nonlinear model is to be solved as the linear one that it is at its latest point.</summary>
    internal bool IsLinearized { get; init; }

    /// <summary>What such a solve takes from the one before, and leaves for the next.</summary>
    internal WarmStart? WarmStart { get; init; }

    /// <summary>Whether the data are a part of the user's, so that an index into them would mislead.</summary>
    internal bool IsPart { get; private init; }

    /// <summary>What was learned on another frame of the same stack, and is not to be learned again.</summary>
    internal Choices? Learned { get; init; }

    /// <summary>Where the data are one frame of a stack, a sample of all its values with the least of them. They show its levels.</summary>
    internal double[]? Digest { get; init; }

    internal PriorKind Kind => Prior?.Kind ?? PriorKind.Gaussian;

    /// <summary>The user's bounds, or else infinite ones.</summary>
    internal (double Low, double High) GivenBounds => Bounds ?? Recipe.Unbounded;

    /// <summary>Whether the model may go beyond a Gaussian prior and Gaussian noise.</summary>
    internal bool HasRecipe =>
        Kind != PriorKind.Gaussian || Noise is { IsPoisson: true } || SetsOutliersAside == true || GivenBounds != Recipe.Unbounded;

    /// <summary>Whether nothing is given that only a Gaussian prior has, or that would tie down the choice of another.</summary>
    internal bool LeavesModelOpen =>
        Prior is null && Solver is { FixedLambda: null, Rule: null, Tau: null, Method: SolverMethod.PntAdaptive };

    internal bool HasNoise => NoiseStd.IsGiven || NoiseLevel is not null || !NoiseCovariance.IsEmpty;

    internal bool NeedsPosterior => FindsErrorBars || KeepsSamples;

    /// <summary>The options of a part of the job, which one process solves. Each array that is given is cut to that part.</summary>
    internal InversionOptions ForPart(
        (FrameLayout Data, FrameLayout Solution) layouts,
        Func<ReadOnlyMemory<double>, ReadOnlyMemory<double>> likeData,
        Func<ReadOnlyMemory<double>, ReadOnlyMemory<double>> likeSolution)
    {
        ReadOnlyMemory<double> Data(ElementValues array) => array.Values.Length > 1 ? likeData(array.Values) : array.Values;
        ReadOnlyMemory<double> Solution(ReadOnlyMemory<double> values) => values.Length > 1 ? likeSolution(values) : values;
        return this with
        {
            Layouts = layouts,
            IsPart = true,
            Parts = null,
            Communicator = null,
            NoiseStd = Data(NoiseStd),
            Mask = Data(Mask),
            Background = Data(Background),
            PriorMean = Solution(PriorMean.Values),
            Solver = Solver with { Truth = Solution(Solver.Truth) },
        };
    }
}
