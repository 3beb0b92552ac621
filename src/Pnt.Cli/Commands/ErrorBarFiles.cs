namespace Pnt.Cli;

/// <summary>The flags that ask for the posterior standard deviation and samples.</summary>
internal static class ErrorBarFiles
{
    // A report on a line this short gets its band unasked, since that costs little.
    private const int LongestFreeLine = 5000;

    /// <summary>Refuses, before any work, a file that could not be written.</summary>
    public static void Check(Arguments arguments, Problem problem)
    {
        if (arguments[CommonFlags.StdOut] is { } path)
        {
            OutputFile.Check(path, problem.SolutionLayout.Shape);
        }

        if (arguments[CommonFlags.SamplesOut] is { } samplesPath)
        {
            ArrayFile.CheckWritable(samplesPath, [SampleCount(arguments), .. problem.SolutionLayout.Shape]);
        }
    }

    /// <summary>The options with whatever is asked for.</summary>
    public static InversionOptions Request(Arguments arguments, Problem problem, InversionOptions options)
    {
        bool isFree = options.TracesMiddleFrame && problem.SolutionLayout.IsLine && problem.Model.Columns <= LongestFreeLine;
        return options with
        {
            SampleCount = SampleCount(arguments),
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
            if (arguments[flag] is { } path && AreReady(outcome, path, screen))
            {
                DenseArray array = flag == CommonFlags.StdOut ? outcome.StandardDeviation : outcome.Samples;
                written.Add(OutputFile.Write(path, array, screen, outcome.Result.Layout.FirstFrame));
            }
        }

        return written;
    }

    /// <summary>If they are not, it tells the user that the file is missing.</summary>
    public static bool AreReady(Outcome outcome, string path, Screen screen)
    {
        if (!outcome.Result.HasErrorBars)
        {
            screen.Warn($"{path} was not written, because the run did not get that far.");
        }

        return outcome.Result.HasErrorBars;
    }

    private static int SampleCount(Arguments arguments) =>
        arguments.Integer(CommonFlags.Samples, 1, InversionOptions.SampleLimit) ?? InversionOptions.DefaultSampleCount;
}
