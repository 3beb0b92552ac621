namespace Pnt.Solver;

/// <summary>What was found to be wrong with a scan.</summary>
internal readonly record struct ScanFlaws
{
    /// <summary>The standard deviation of the detectors' offsets, in the unit of the line integrals.</summary>
    public double Rings { get; init; }

    /// <summary>That of the views' offsets.</summary>
    public double Flicker { get; init; }

    public int DeadDetectors { get; init; }

    public int Zingers { get; init; }

    public int BlockedViews { get; init; }

    /// <summary>Whether the object is wider than the detector sees.</summary>
    public bool IsTruncated { get; init; }

    /// <summary>Those of several rows of the same views.</summary>
    public static ScanFlaws Of(ReadOnlySpan<ScanFlaws> rows)
    {
        ScanFlaws all = default;
        foreach (ScanFlaws row in rows)
        {
            all = new()
            {
                Rings = double.Hypot(all.Rings, row.Rings / Math.Sqrt(rows.Length)),
                Flicker = double.Hypot(all.Flicker, row.Flicker / Math.Sqrt(rows.Length)),
                DeadDetectors = all.DeadDetectors + row.DeadDetectors,
                Zingers = all.Zingers + row.Zingers,
                BlockedViews = Math.Max(all.BlockedViews, row.BlockedViews),
                IsTruncated = all.IsTruncated || row.IsTruncated,
            };
        }

        return all;
    }

    /// <summary>Without the traces that a few rows of many show by chance.</summary>
    public ScanFlaws Above(double noise)
    {
        const double LeastShare = 0.02;
        return this with { Rings = Rings > LeastShare * noise ? Rings : 0, Flicker = Flicker > LeastShare * noise ? Flicker : 0 };
    }

    public ScanFlaws InUnit(double unit) => this with { Rings = unit * Rings, Flicker = unit * Flicker };

    /// <summary>A phrase for each.</summary>
    public IEnumerable<string> Describe()
    {
        (bool IsFound, string Text)[] flaws =
        [
            (Rings > 0, $"detectors that differ in gain, by {Wording.Number(Rings, 2)}"),
            (Flicker > 0, $"a source that flickers, by {Wording.Number(Flicker, 2)}"),
            (DeadDetectors > 0, Wording.Count(DeadDetectors, "dead detector")),
            (Zingers > 0, Wording.Count(Zingers, "zinger")),
            (BlockedViews > 0, Wording.Count(BlockedViews, "blocked view")),
            (IsTruncated, "an object wider than the view"),
        ];
        return flaws.Where(flaw => flaw.IsFound).Select(flaw => flaw.Text);
    }
}
