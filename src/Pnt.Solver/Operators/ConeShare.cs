namespace Pnt.Solver;

/// <summary>How ranks share a cone, from the top down: each has some rows of every view, and some slices.</summary>
internal sealed class ConeShare
{
    /// <summary>Each rank also holds copies of so many slices on either side of its own.</summary>
    public ConeShare(Scan scan, Communicator ranks, int overlap)
    {
        Ranks = ranks;
        Rows = Interval.Shares(scan.Rows, ranks.Count);
        Slices = Interval.Shares(scan.Slices, ranks.Count);
        Held = Array.ConvertAll(Slices, slices => slices.Widened(overlap, scan.Slices));
    }

    public Communicator Ranks { get; }

    public Interval[] Rows { get; }

    public Interval[] Slices { get; }

    public Interval[] Held { get; }

    public bool IsSplit => Ranks.Count > 1;

    public Interval OwnRows => Rows[Ranks.Rank];

    public Interval OwnSlices => Slices[Ranks.Rank];

    public Interval OwnHeld => Held[Ranks.Rank];

    /// <summary>That of a model which is not split, whether it is a cone or not.</summary>
    public static ConeShare Whole(Scan scan) => new(scan, Communicator.Alone, overlap: 0);

    /// <summary>That of a scan's model, which is the whole unless the model is a rank's part.</summary>
    public static ConeShare Of(LinearOperator model) => model.Traits.Share ?? Whole(model.Scan!);
}
