namespace Pnt.Cli;

/// <summary>The flags that ask for the posterior standard deviation and samples.</summary>
internal static class ErrorBarFiles
{
    // A report on a line this short gets its band unasked, since that costs little.
    private const int LongestFreeLine = 5000;

    /// <summary>The options with whatever is asked for. The files are checked here, before any work.</summary>
    public static InversionOptions Request(Arguments arguments, Problem problem, InversionOptions options)
    {
        int count = arguments.Integer(CommonFlags.Samples, 1, InversionOptions.SampleLimit) ?? options.SampleCount;
        if (arguments[CommonFlags.StdOut] is { } path)
        {
            ArrayFile.CheckWritable(path, problem.SolutionLayout.Shape);
        }

        if (arguments[CommonFlags.SamplesOut] is { } samplesPath)
        {
            ArrayFile.CheckWritable(samplesPath, [count, .. problem.SolutionLayout.Shape]);
        }

        bool isFree = options.TracesMiddleFrame && problem.SolutionLayout.IsLine && problem.Model.Columns <= LongestFreeLine;
        return options with
        {
            SampleCount = count,
            FindsErrorBars = isFree || arguments.Has(CommonFlags.Samples) || arguments.Has(CommonFlags.StdOut),
            KeepsSamples = arguments.Has(CommonFlags.SamplesOut),
        };
    }

    /// <summary>Returns the paths that were written.</summary>
    public static List<string> Write(Arguments arguments, Outcome outcome, Screen screen)
    {
        List<string> written = [];
        foreach (Flag flag in (Flag[])[CommonFlags.StdOut, CommonFlags.SamplesOut])
        {
            if (arguments[flag] is not { } path)
            {
                continue;
            }

            if (outcome.Result.HasErrorBars)
            {
                written.Add(OutputFile.Write(path, flag == CommonFlags.StdOut ? outcome.StandardDeviation : outcome.Samples, screen));
            }
            else
            {
                screen.Warn($"{path} was not written, because the run did not get that far.");
            }
        }

        return written;
    }
}
