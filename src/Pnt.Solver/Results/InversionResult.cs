namespace Pnt.Solver;

/// <summary>
/// What an <see cref="Inversion"/> found. Arrays are row-major and have no margin. When there are several frames, one that has no solution
/// is NaN in all of them, except that a frame whose noise is too large keeps its prior mean, which fits it.
/// </summary>
public sealed class InversionResult
{
    private readonly List<FrameResult> _frames;
    private readonly int[] _shape;
    private IReadOnlyList<InversionWarning>? _warnings;

    internal InversionResult(FrameLayout dataLayout, FrameLayout layout, Choices choices, bool holdsArrays = true)
    {
        DataLayout = dataLayout;
        Layout = layout;
        Choices = choices;
        Solution = holdsArrays ? HugePages.Array<double>(checked((int)layout.Length)) : [];
        _shape = layout.Shape;
        _frames = new(layout.Count);
    }

    /// <summary>The solution x.</summary>
    public double[] Solution { get; }

    /// <summary>The solution's shape: any stack axis, the frame's axes, and any channels.</summary>
    public ReadOnlySpan<int> Shape => _shape;

    /// <summary>
    /// The posterior standard deviation of each value; empty unless it was asked for. It is NaN for a frame that has none, and infinite
    /// for one that the model cannot explain at all.
    /// </summary>
    public double[] StandardDeviation { get; internal init; } = [];

    /// <summary>Samples of the posterior, one after another, each laid out as the solution; empty unless they were asked for.</summary>
    public double[] Samples { get; internal init; } = [];

    /// <summary>b − A x in standard deviations of the noise, laid out as the data; empty unless it was asked for.</summary>
    public double[] Residual { get; internal init; } = [];

    /// <summary>Whether each datum was left out as an outlier; empty unless the residual was asked for.</summary>
    public bool[] SetAside { get; internal init; } = [];

    /// <summary>The most samples that any frame's standard deviation came from, or 0 if none needed any.</summary>
    public int SampleCount { get; internal set; }

    /// <summary>Converged if every frame did. Otherwise Cancelled, or the status of the first frame that did not converge.</summary>
    public SolveStatus Status => SampleStatus == SolveStatus.Cancelled ? SolveStatus.Cancelled : Lead.Solve.Status;

    /// <summary>The prior that was used, with its length. It can be given to another inversion.</summary>
    public Prior Prior => Choices.Prior;

    /// <summary>The law of the noise that was used, with all its numbers.</summary>
    public NoiseLaw Noise => Choices.Recipe.Law;

    /// <summary>The bounds that were used. They are infinite where there was none.</summary>
    public (double Low, double High) Bounds => Choices.Recipe.Bounds;

    /// <summary>The PSF error that was used.</summary>
    public double PsfError => Choices.Solver.PsfError ?? 0;

    /// <summary>Each frame's own result: picture by picture, and within a picture by channel. A cancelled run has fewer.</summary>
    public IReadOnlyList<FrameResult> Frames => _frames;

    /// <summary>What may make the result wrong. The list is made when it is first read, and that allocates unless it is empty.</summary>
    public IReadOnlyList<InversionWarning> Warnings => _warnings ??= WarningText.Of(this);

    /// <summary>The distance from any <see cref="SolverOptions.Truth"/> over its norm, for the frames that are not NaN.</summary>
    public double? RelativeError { get; internal set; }

    internal FrameLayout DataLayout { get; }

    internal FrameLayout Layout { get; }

    internal Choices Choices { get; private set; }

    internal object? Owner { get; init; }

    /// <summary>One for each frame, if they are kept.</summary>
    internal List<FrameDetail> Details { get; } = [];

    internal long MissingCount { get; private set; }

    /// <summary>Converged, unless samples ran out of steps or were cancelled.</summary>
    internal SolveStatus SampleStatus { get; set; }

    internal int FramesWithErrorBars { get; set; }

    internal bool HasErrorBars => FramesWithErrorBars > 0 && Status != SolveStatus.Cancelled;

    internal bool HasSolution => _frames.Exists(frame => frame.HasSolution);

    internal double LearningSeconds { get; private set; }

    /// <summary>The time of the solves, with any factorizations that they need.</summary>
    internal double SolvingSeconds { get; set; }

    internal double PosteriorSeconds { get; set; }

    /// <summary>The frame that speaks for all: the one that was cancelled, else the first that did not converge, else the first.</summary>
    internal int LeadIndex => _frames[^1].Solve.Status == SolveStatus.Cancelled
        ? _frames.Count - 1
        : Math.Max(0, _frames.FindIndex(static frame => frame.Solve.Status != SolveStatus.Converged));

    internal FrameResult Lead => _frames[LeadIndex];

    /// <summary>One that will have the figures of a stack's slabs, and none of their arrays.</summary>
    internal static InversionResult OfSlabs(FrameLayout dataLayout, FrameLayout layout, Choices choices) =>
        new(dataLayout, layout, choices, holdsArrays: false);

    /// <summary>Adds a frame of a slab, without the residual that its detail may have.</summary>
    internal void Add(FrameResult frame, FrameDetail? detail)
    {
        _frames.Add(frame);
        _warnings = null;
        Details.AddRange(detail is null ? [] : [detail with { Residual = null }]);
    }

    /// <summary>Turns each rank's own counts into those of all, and its times into the longest. All ranks call this together.</summary>
    internal void AddUp(Communicator ranks)
    {
        MissingCount = ranks.All(MissingCount).Sum();
        SampleCount = ranks.All(SampleCount).Max();
        SampleStatus = ranks.All(SampleStatus).Max();
        FramesWithErrorBars = ranks.All(FramesWithErrorBars).Sum();
        (LearningSeconds, SolvingSeconds, PosteriorSeconds) = ranks.All((LearningSeconds, SolvingSeconds, PosteriorSeconds))
            .MaxBy(times => times.LearningSeconds + times.SolvingSeconds + times.PosteriorSeconds);
    }

    /// <summary>Takes the figures of a job that ranks have shared, and the first rank's frames and arrays.</summary>
    internal void Adopt(InversionResult figures, Communicator ranks)
    {
        Choices = figures.Choices;
        RelativeError = figures.RelativeError;
        AddTotals(figures);
        Details.AddRange(figures.Details);
        FrameResult[] frames = new FrameResult[ranks.All(figures._frames.Count)[0]];
        figures._frames.CopyTo(frames);
        ranks.Broadcast<FrameResult>(frames);
        _frames.AddRange(frames);
        Array.ForEach([Solution, StandardDeviation, Samples, Residual], array => ranks.Broadcast<double>(array));
        ranks.Broadcast<bool>(SetAside);
    }

    /// <summary>Adds the counts and the times of some of the frames.</summary>
    internal void AddTotals(InversionResult part)
    {
        MissingCount += part.MissingCount;
        SampleCount = Math.Max(SampleCount, part.SampleCount);
        SampleStatus = part.SampleStatus == SolveStatus.Converged ? SampleStatus : part.SampleStatus;
        FramesWithErrorBars += part.FramesWithErrorBars;
        LearningSeconds += part.LearningSeconds;
        SolvingSeconds += part.SolvingSeconds;
        PosteriorSeconds += part.PosteriorSeconds;
    }

    /// <summary>Forgets any earlier run, so that whatever this one does not reach is NaN.</summary>
    internal void Begin(Choices choices, int missingCount, double learningSeconds)
    {
        Choices = choices;
        _frames.Clear();
        _warnings = null;
        Details.Clear();
        MissingCount = missingCount;
        SampleCount = 0;
        SampleStatus = SolveStatus.Converged;
        FramesWithErrorBars = 0;
        LearningSeconds = learningSeconds;
        SolvingSeconds = 0;
        PosteriorSeconds = 0;
        Array.Fill(StandardDeviation, double.NaN);
        Array.Fill(Samples, double.NaN);
        Array.Clear(SetAside);
        if (Layout.Count > 1)
        {
            Array.Fill(Solution, double.NaN);
            Array.Fill(Residual, double.NaN);
        }
    }

    internal void Add(FrameResult frame) => _frames.Add(frame);
}
