namespace Pnt.Solver;

/// <summary>
/// Describes one rank's share of a cone: its data are some rows of every view, and its unknowns some slices. No block of the matrix joins
/// just those, so it has no products, and serves only a reconstruction in passes or by back-projection.
/// </summary>
internal sealed class ConePart : LinearOperator
{
    private ConePart(Scan scan, ConeShare share, WorkerTeam team)
        : base(
            new ModelLayout([scan.Views, share.OwnRows.Count, scan.Detectors], [share.OwnHeld.Count, scan.Size, scan.Size]),
            new() { Team = team, SeesSurroundings = true, Share = share }) => Scan = scan;

    internal override Scan Scan { get; }

    /// <summary>Whether each rank can have a row and a slice.</summary>
    public static bool Suits(Scan? scan, Communicator ranks) =>
        scan is { IsCone: true } && ranks.Count > 1 && ranks.Count <= Math.Min(scan.Rows, scan.Slices);

    /// <summary>Its unknowns reach so many slices into its neighbours'.</summary>
    public static ConePart Of(Scan scan, Communicator ranks, int overlap, WorkerTeam team) => new(scan, new(scan, ranks, overlap), team);

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => throw NoProducts();

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => throw NoProducts();

    private static InvalidOperationException NoProducts() => new("A rank's share of a cone has no products of its own.");
}
