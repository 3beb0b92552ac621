namespace Pnt.Cli;

/// <summary>Writes a result's files as its pieces come, and keeps what a summary and a report need of them.</summary>
internal sealed class StreamedOutputs : IResultSink, IDisposable
{
    private readonly FrameLayout _layout;
    private readonly StreamedFile? _solution;
    private readonly StreamedFile? _deviation;
    private readonly (string Path, double[] Values)? _samples;
    private readonly VolumeCuts? _cuts;
    private long _done;
    private double _squares;
    private double _count;

    public StreamedOutputs(Arguments arguments, Job job, InversionOptions options)
    {
        _layout = job.Problem.SolutionLayout;
        _cuts = VolumeCuts.Suits(job.Problem) ? new(_layout.Shape) : null;
        MemoryBudget memory = options.Budget ?? MemoryBudget.ForProcess(null, options.Names);
        if (arguments[CommonFlags.SamplesOut] is { } samples)
        {
            _samples = (samples, StreamedFile.Room(samples, options.SampleCount * _layout.Length, memory));
        }

        StreamedFile? Open(Flag flag) => arguments[flag] is { } path ? new(path, _layout, job.IsColor, job.Metadata, memory) : null;
        _solution = Open(CommonFlags.Output);
        try
        {
            _deviation = Open(CommonFlags.StdOut);
        }
        catch
        {
            _solution?.Dispose();
            throw;
        }
    }

    public void AddSolution(ReadOnlyMemory<double> solution, ReadOnlyMemory<double> deviation, ReadOnlySpan<double> samples)
    {
        _solution?.Append(solution);
        _deviation?.Append(deviation);
        _cuts?.Add((int)(_done / (_layout.Length / _layout.Shape[0])), solution.Span);
        if (_samples is var (_, all))
        {
            WholeSink.PlaceSamples(samples, solution.Length, (int)_done, all, (int)_layout.Length);
        }

        foreach (double value in deviation.Span)
        {
            _squares += double.IsNaN(value) ? 0 : value * value;
            _count += double.IsNaN(value) ? 0 : 1;
        }

        _done += solution.Length;
    }

    /// <summary>The command writes no residual.</summary>
    public void AddResidual(ReadOnlySpan<double> residual, ReadOnlySpan<bool> setAside)
    {
    }

    /// <summary>Returns the paths that were written.</summary>
    public List<string> Commit(Outcome outcome, Screen screen)
    {
        List<string> written = [];
        if (_solution is not null && outcome.Result.HasSolution)
        {
            written.Add(_solution.Commit(outcome.Job.SolutionDepth, screen));
        }

        if (_deviation is not null && ErrorBarFiles.AreReady(outcome, _deviation.Path, screen))
        {
            written.Add(_deviation.Commit(integerDepth: 0, screen));
        }

        if (_samples is var (path, all) && ErrorBarFiles.AreReady(outcome, path, screen))
        {
            written.Add(OutputFile.Write(path, new([(int)(all.Length / _layout.Length), .. _layout.Shape], all), screen));
        }

        return written;
    }

    public Streamed Summarize(Outcome? traced) => new(traced) { Cuts = _cuts, TypicalDeviation = Math.Sqrt(_squares / _count) };

    public void Dispose()
    {
        _solution?.Dispose();
        _deviation?.Dispose();
    }
}
