namespace Pnt.Cli;

/// <summary>A finished job.</summary>
internal sealed record Outcome(Job Job, SolverOptions Options, ChosenPrior Prior, IReadOnlyList<FrameOutcome> Frames, DenseArray Solution)
{
    public required (double Setup, double Learn, double Solve, double Posterior) Seconds { get; init; }

    /// <summary>The distance from the truth over all frames, if the truth is known.</summary>
    public required double? RelativeError { get; init; }

    public Problem Problem => Job.Problem;

    /// <summary>Each frame's truth, if it is known.</summary>
    public Func<int, ReadOnlyMemory<double>>? Truth => Job.Truth;

    /// <summary>The standard deviations, if every frame has them.</summary>
    public Uncertainty? Uncertainty => Job.Uncertainty is { IsComplete: true } complete ? complete : null;

    /// <summary>
    /// The frame that speaks for the job: the one that was cancelled, else the first that did not converge, else the first.
    /// </summary>
    public FrameOutcome Lead => Frames.MaxBy(frame => ExitCode.Of(frame.Result.Status))!;

    /// <summary>The lead's status, unless Ctrl-C came while samples were drawn.</summary>
    public SolveStatus Status => Job.Uncertainty?.Status == SolveStatus.Cancelled ? SolveStatus.Cancelled : Lead.Result.Status;

    public bool HasSolution => Frames.Any(frame => frame.HasSolution);

    /// <summary>What may make a solution or its error bars wrong. Frames that repeat a warning's kind are not listed again.</summary>
    public IEnumerable<string> Warnings => Frames
        .Where(frame => frame.HasSolution)
        .SelectMany(frame => frame.Diagnosis.Warnings(frame, !Job.Noise.IsGiven).Select(text => (frame.Name, Text: text)))
        .GroupBy(warning => string.Concat(warning.Text.TakeWhile(letter => !char.IsDigit(letter))))
        .Select(kind => (kind.First().Name, kind.Count() - 1) switch
        {
            ("", _) => kind.First().Text,
            (var name, 0) => $"{name}: {kind.First().Text}",
            var (name, others) => $"{name} and {others} more: {kind.First().Text}",
        })
        .Concat(Job.Uncertainty?.Status == SolveStatus.MaxIterations ? ["some samples ran out of steps. Raise --max-iter."] : []);
}
