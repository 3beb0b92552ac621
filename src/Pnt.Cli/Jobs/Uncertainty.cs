using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>The posterior standard deviation and samples that a job asks for, gathered frame by frame.</summary>
internal sealed class Uncertainty
{
    private const int MostSamples = 1_000_000;

    // A report on a line this short gets its band unasked, since that costs little.
    private const int LongestFreeLine = 5000;

    private readonly Session _session;
    private readonly Problem _problem;
    private readonly int _count;
    private readonly double[] _deviations;
    private readonly double[] _samples = [];
    private int _finishedFrames;

    private Uncertainty(Session session, Problem problem, int count)
    {
        (_session, _problem, _count) = (session, problem, count);
        long length = (long)Layout.Count * Layout.FrameLength;
        if (session.Arguments[CommonFlags.StdOut] is { } path)
        {
            ArrayFile.CheckWritable(path, Layout.Shape);
        }

        if (session.Arguments[CommonFlags.SamplesOut] is { } samplesPath)
        {
            ArrayFile.CheckWritable(samplesPath, [count, .. Layout.Shape]);
            _samples = length * count <= LinearOperator.MaxSize
                ? Allocate(length * count)
                : throw new UsageException($"{count} samples have more than {LinearOperator.MaxSize:N0} values. Lower --samples.");
        }

        _deviations = Allocate(length);
        session.Memory.Spend(2L * sizeof(double) * problem.Model.Columns);
    }

    /// <summary>The most samples that any frame's standard deviation came from; 0 if all are exact.</summary>
    public int SampleCount { get; private set; }

    /// <summary>Converged, unless samples ran out of steps or were cancelled.</summary>
    public SolveStatus Status { get; private set; }

    public bool IsComplete => _finishedFrames == Layout.Count;

    public DenseArray StandardDeviation => new(Layout.Shape, _deviations) { IsColor = Layout.IsColor };

    public double TypicalDeviation => TensorPrimitives.Norm(_deviations) / Math.Sqrt(_deviations.Length);

    private FrameLayout Layout => _problem.SolutionLayout;

    /// <summary>Null if nothing asks for it. The output files are checked here, before any work.</summary>
    public static Uncertainty? Load(Session session, Problem problem, bool hasReport)
    {
        Arguments arguments = session.Arguments;
        int? count = arguments.Integer(CommonFlags.Samples, 1, MostSamples);
        bool isFree = hasReport && problem.SolutionLayout.IsLine && problem.Model.Columns <= LongestFreeLine;
        return count is not null || arguments.Has(CommonFlags.StdOut) || arguments.Has(CommonFlags.SamplesOut) || isFree
            ? new(session, problem, count ?? Posterior.DefaultSampleCount)
            : null;
    }

    /// <summary>A low --max-iter is meant for the solve, and would only spoil the samples.</summary>
    public static SolverOptions ForSamples(SolverOptions options) =>
        options with { MaxIterations = Math.Max(options.MaxIterations, new SolverOptions().MaxIterations) };

    public void Add(int frame, Posterior posterior, double[] unknowns, ProgressBar progress)
    {
        CancellationToken cancellation = _session.Terminal.ListenForInterrupt();
        double[] work = new double[unknowns.Length];
        int taken = 0;
        void Keep(ReadOnlySpan<double> deviation)
        {
            if (_samples.Length > 0)
            {
                TensorPrimitives.Add(unknowns, deviation, work);
                Layout.Insert(_problem.Crop(work), _samples.AsSpan(taken * _deviations.Length), frame);
            }

            progress.Sampled(frame, ++taken, _count);
        }

        progress.Sampled(frame, 0, _count);
        PosteriorResult result = posterior.StandardDeviation(work, _count, Keep, cancellation);
        Layout.Insert(_problem.Crop(work), _deviations, frame);
        (SampleCount, Status) = (Math.Max(SampleCount, result.SampleCount), Worse(result.Status));
        while (_samples.Length > 0 && taken < _count && Status != SolveStatus.Cancelled)
        {
            Status = Worse(posterior.SampleDeviation(taken, work, cancellation));
            Keep(work);
        }

        _finishedFrames += Status == SolveStatus.Cancelled ? 0 : 1;
    }

    /// <summary>Returns the paths. Nothing is written unless every frame has its values.</summary>
    public IEnumerable<string> Write()
    {
        (Flag Flag, Func<DenseArray> Array)[] outputs =
            [(CommonFlags.StdOut, () => StandardDeviation), (CommonFlags.SamplesOut, () => new([_count, .. Layout.Shape], _samples))];
        foreach (var (flag, array) in outputs)
        {
            if (_session.Arguments[flag] is not { } path)
            {
                continue;
            }

            if (!IsComplete)
            {
                _session.Warn($"{path} was not written, because the run did not get that far.");
                continue;
            }

            _session.Write(path, array());
            yield return path;
        }
    }

    private SolveStatus Worse(SolveStatus status) => ExitCode.Of(status) > ExitCode.Of(Status) ? status : Status;

    private double[] Allocate(long length)
    {
        _session.Memory.Require(sizeof(double) * length);
        _session.Memory.Spend(sizeof(double) * length);
        return new double[length];
    }
}
