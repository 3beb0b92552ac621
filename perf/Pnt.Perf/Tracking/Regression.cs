namespace Pnt.Perf;

/// <summary>Compares two runs by their shares of the machine's limits.</summary>
internal static class Regression
{
    // On a shared machine, shares drift this much between runs even when the rounds of each run agree.
    private const double LeastNoise = 0.2;
    private const double NoiseMargin = 2;

    /// <summary>Prints the changes, and returns the number of cases that got slower by more than their noise.</summary>
    public static int Report(Run baseline, Run current, TextWriter output)
    {
        if (baseline.Cpu != current.Cpu)
        {
            output.WriteLine($"The baseline is from {baseline.Cpu}, and this run from {current.Cpu}.");
        }

        int regressions = 0;
        foreach (Figure now in current.Figures.Where(figure => figure.Name != figure.Limit))
        {
            if (Array.Find(baseline.Figures, figure => figure.Name == now.Name) is not { } before)
            {
                output.WriteLine($"{now.Name,-36} is new");
                continue;
            }

            double slowdown = before.Share / now.Share - 1;
            double allowed = LeastNoise + NoiseMargin * Math.Max(before.Noise, now.Noise);
            regressions += slowdown > allowed ? 1 : 0;
            output.WriteLine(
                $"{now.Name,-36} time {slowdown,6:+0%;-0%;0%} (noise {allowed:0%}){(slowdown > allowed ? "  REGRESSION" : "")}");
        }

        output.WriteLine($"{regressions} regression(s)");
        return regressions;
    }
}
