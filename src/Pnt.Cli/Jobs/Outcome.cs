namespace Pnt.Cli;

/// <summary>A finished job. The truth is empty if it is not known.</summary>
internal sealed record Outcome(Job Job, InversionResult Result, ReadOnlyMemory<double> Truth, double SetupSeconds)
{
    public Problem Problem => Job.Problem;

    /// <summary>Null unless the result has no arrays, because they were written as they came.</summary>
    public Streamed? Streamed { get; init; }

    public Choices Choices => Result.Choices;

    public SolverOptions Options => Choices.Solver;

    public FrameResult Lead => Result.Lead;

    public long SetAsideCount => Result.Frames.Sum(frame => (long)frame.SetAsideCount);

    public ScanFlaws Flaws => ScanFlaws.Of([.. Result.Frames.Select(frame => frame.Flaws)]);

    public DenseArray Solution => new(Result.Shape, Result.Solution)
    {
        IntegerDepth = Job.SolutionDepth,
        IsColor = Job.IsColor,
        Metadata = Job.Metadata,
    };

    public DenseArray StandardDeviation => new(Result.Shape, Result.StandardDeviation) { IsColor = Job.IsColor, Metadata = Job.Metadata };

    public DenseArray Samples => new([Result.Samples.Length / Result.Solution.Length, .. Result.Shape], Result.Samples);

    /// <summary>The root mean square of the standard deviations, over the frames that have them.</summary>
    public double TypicalDeviation => Streamed?.TypicalDeviation ??
        Math.Sqrt(Result.StandardDeviation.Where(value => !double.IsNaN(value)).Average(value => value * value));

    public IEnumerable<string> FitWarnings => Result.Warnings.Where(warning => warning.IsAboutFit).Select(warning => warning.Message);

    /// <summary>One line for each frame that did not converge.</summary>
    public IEnumerable<string> Failures =>
        Result.Warnings.Where(warning => warning.Kind == WarningKind.NotConverged).Select(warning => warning.Message);
}
