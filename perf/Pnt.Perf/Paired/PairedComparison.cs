namespace Pnt.Perf;

/// <summary>
/// Judges a new build against an old one by running them in alternation. Whatever slows the machine slows both halves of a pair, so their
/// ratio stays. Where a process's memory happens to lie does not cancel, so each round starts both anew, and rounds are what is counted.
/// </summary>
internal sealed class PairedComparison(string oldPath, string newPath)
{
    // A turn is short, so that the machine changes little within a pair. A round has as many pairs as fit, within limits.
    private const double TurnSeconds = 0.002, RoundSeconds = 0.15;
    private const int FewestPairs = 2, MostPairs = 32;

    // Rounds are added until the verdict is clear.
    private const int FewestRounds = 4, MostRounds = 40;

    // A case is slower if it is beyond chance, and nearer the slowdown that must be caught than to none.
    private const double SlowdownToCatch = 0.1;
    private const double StandardErrors = 4;

    // A few rounds can agree by luck, so their spread is taken to be at least this.
    private const double LeastSpread = 0.02;

    /// <summary>Prints each case's change, and returns the number that got slower.</summary>
    public int Report(string filter, TextWriter output)
    {
        string[] names = SharedNames(filter);
        int regressions = 0, unclear = 0;
        foreach (string name in names)
        {
            List<double> rounds = [];
            while (rounds.Count < FewestRounds || (rounds.Count < MostRounds && Verdict(rounds) is null))
            {
                rounds.Add(Round(name, startsOldFirst: rounds.Count % 2 == 0));
            }

            var (mean, error) = Summary(rounds);
            bool? isSlower = Verdict(rounds);
            regressions += isSlower == true ? 1 : 0;
            unclear += isSlower is null ? 1 : 0;
            string remark = isSlower switch { true => "  REGRESSION", null => "  too noisy to tell", _ => "" };
            output.WriteLine($"{name,-36} time {Math.Exp(mean) - 1,7:+0.0%;-0.0%;0%} ± {error:0.0%} in {rounds.Count} rounds{remark}");
        }

        output.WriteLine($"{regressions} regression(s) and {unclear} unclear, in {names.Length} case(s)");
        return regressions;
    }

    /// <summary>Whether the logarithms of the rounds' ratios show a regression; null if they cannot yet rule out either answer.</summary>
    private static bool? Verdict(List<double> rounds)
    {
        var (mean, error) = Summary(rounds);
        double slowdown = Math.Log(1 + SlowdownToCatch);
        return mean > slowdown / 2
            ? (mean > StandardErrors * error ? true : null)
            : (slowdown - mean > StandardErrors * error ? false : null);
    }

    private static (double Mean, double Error) Summary(List<double> rounds)
    {
        double mean = rounds.Average();
        double spread = Math.Sqrt(rounds.Sum(round => (round - mean) * (round - mean)) / (rounds.Count - 1));
        return (mean, Math.Max(spread, LeastSpread) / Math.Sqrt(rounds.Count));
    }

    private string[] SharedNames(string filter)
    {
        using Build old = new(oldPath), current = new(newPath);
        string[] names = [.. current.Names.Intersect(old.Names).Where(name => name.Contains(filter, StringComparison.Ordinal))];
        return names.Length > 0 ? names : throw new ArgumentException($"No case that both builds have has '{filter}' in its name.");
    }

    /// <summary>The median logarithm of the new time over the old.</summary>
    private double Round(string name, bool startsOldFirst)
    {
        using Build first = new(startsOldFirst ? oldPath : newPath), second = new(startsOldFirst ? newPath : oldPath);
        first.Prepare(name);
        second.Prepare(name);
        double seconds = Math.Min(first.Time(1), second.Time(1));
        int runs = (int)Math.Ceiling(TurnSeconds / seconds);
        int pairs = 2 * (int)Math.Clamp(RoundSeconds / (4 * runs * seconds), FewestPairs / 2, MostPairs / 2);
        double[] logs = new double[pairs];
        for (int pair = 0; pair < pairs; pair++)
        {
            // Each build goes first in half of the pairs.
            logs[pair] = pair % 2 == 0 ? -Math.Log(first.Time(runs) / second.Time(runs)) : Math.Log(second.Time(runs) / first.Time(runs));
        }

        Array.Sort(logs);
        return (startsOldFirst ? 1 : -1) * (logs[pairs / 2 - 1] + logs[pairs / 2]) / 2;
    }
}
