namespace Pnt.Solver;

/// <summary>The line integrals of an X-ray scan.</summary>
internal sealed class ScanOperator(Scan scan, WorkerTeam team) : BuiltInOperator(
    scan.IsCone
        ? new([scan.Views, scan.Rows, scan.Detectors], [scan.Slices, scan.Size, scan.Size])
        : new([scan.Views, scan.Detectors], [scan.Size, scan.Size]),
    new() { Team = team, SeesSurroundings = true },
    scan.IsCone ? new ConeMap(scan, team) : new Projector(scan, team))
{
    // A few views show an object's length, but only many tell its noise from it.
    private const int DataForPrior = 4000, DataForNoise = 60_000;
    private const int LeastViews = 32;

    internal override Scan Scan => scan;

    public override Excerpt? CreateExcerpt(ExcerptPurpose purpose, ReadOnlySpan<double> data)
    {
        int wanted = purpose == ExcerptPurpose.Prior ? DataForPrior : DataForNoise;
        int stride = Math.Min(Rows / wanted, scan.Degrees.Length / LeastViews);
        if (stride <= 1)
        {
            return null;
        }

        int length = Rows / scan.Views;
        int[] views = [.. Enumerable.Range(0, scan.Degrees.Length).Where(view => view % stride == 0)];
        int[] rows = [.. views.SelectMany(view => Enumerable.Range(view * length, length))];
        Scan thinned = scan with { Degrees = Array.ConvertAll(views, view => scan.Degrees[view]) };
        return new(new ScanOperator(thinned, Traits.Team!), rows) { StepFactor = Math.Sqrt(stride) };
    }
}
