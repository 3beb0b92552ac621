namespace Pnt.Solver;

/// <summary>Which directions a scan's views cover, and how densely. Angles here are in radians.</summary>
internal sealed class Coverage
{
    // A gap of more typical steps than this is no longer spanned by the views beside it. A turn is whole if no gap also passes the angle.
    private const double WidestGapInSteps = 3, WidestGap = 0.5;

    private readonly double _start;

    public Coverage(ReadOnlySpan<double> degrees)
    {
        double[] given = degrees.ToArray(), angles = Array.ConvertAll(given, angle => Wrapped(double.DegreesToRadians(angle)));
        Order = [.. Enumerable.Range(0, given.Length).OrderBy(view => given[view])];
        int[] round = [.. Enumerable.Range(0, angles.Length).OrderBy(view => angles[view])];
        double[] sorted = [.. round.Select(view => angles[view]), angles[round[0]] + Math.Tau];
        double[] gaps = [.. sorted.Zip(sorted.Skip(1), (angle, next) => next - angle)];
        int widest = Array.IndexOf(gaps, gaps.Max());
        double mean = round.Length > 1 && gaps[widest] < Math.Tau ? (Math.Tau - gaps[widest]) / (round.Length - 1) : Math.PI;
        double[] steps = [.. gaps.Where((gap, i) => i != widest && gap > mean / 100).Order()];
        Step = steps.Length > 0 ? Math.Max(mean, steps[steps.Length / 2]) : mean;
        IsFullTurn = gaps[widest] <= Math.Max(1.5 * Step, Math.Min(WidestGapInSteps * Step, WidestGap));
        double Spanned(int i) => i == widest && !IsFullTurn ? Step : Math.Min(gaps[i], WidestGapInSteps * Step);
        Spans = new double[angles.Length];
        for (int i = 0; i < round.Length; i++)
        {
            Spans[round[i]] = (Spanned(i) + Spanned((i + round.Length - 1) % round.Length)) / 2;
        }

        _start = angles[round[(widest + 1) % round.Length]] - Step / 2;
        Range = IsFullTurn ? Math.Tau : Math.Min(Math.Tau, Math.Tau - gaps[widest] + Step);
    }

    /// <summary>The views, by rising angle.</summary>
    public int[] Order { get; }

    /// <summary>The angle that each view stands for. Views that repeat each other share theirs.</summary>
    public double[] Spans { get; }

    /// <summary>The typical angle between views.</summary>
    public double Step { get; }

    public double Range { get; }

    public bool IsFullTurn { get; }

    /// <summary>How many times a typical direction is seen, counting opposite views.</summary>
    public double Repeats => Math.Max(1, Range / Math.PI);

    /// <summary>Whether a wedge of directions is missing.</summary>
    public bool IsLimited => Range < 0.9 * Math.PI;

    /// <summary>1 well within the range, falling smoothly to 0 at its ends.</summary>
    public double Taper(double angle)
    {
        double along = Wrapped(angle - _start), inward = Math.Min(along, Range - along), width = Math.Max(Range - Math.PI, Step) / 2;
        return IsFullTurn ? 1 : inward <= 0 ? 0 : Math.Pow(double.SinPi(Math.Min(inward / width, 1) / 2), 2);
    }

    private static double Wrapped(double angle) => angle - Math.Tau * Math.Floor(angle / Math.Tau);
}
