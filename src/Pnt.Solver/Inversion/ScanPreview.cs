namespace Pnt.Solver;

/// <summary>
/// A first look at some frames of a scan, for what must be known before they are loaded: their units, how far the object passes the
/// detector's ends, and the flicker that all rows of a cone share.
/// </summary>
/// <remarks>It borrows a screen for each thread.</remarks>
internal sealed unsafe class ScanPreview(Plan plan, ScanRows rows, SinogramScreen[] screens)
{
    // A cone's object is as wide as the row that ranks so high.
    private const double EdgeRank = 0.75;

    private readonly double[] _units = new double[ScanLayout.Block];
    private readonly (double Top, double EdgeShare)[] _outlines = new (double, double)[Math.Max(plan.Scan!.Scan.Rows, ScanLayout.Block)];
    private readonly float[] _scratch = new float[plan.Scan.Scan.Rows];

    // The views' offsets as each row shows them, and then as all do.
    private readonly float[] _flicker =
        new float[plan.Scan is { Scan.IsCone: true, IsRobust: true } ? (plan.Scan.Scan.Rows + 1) * plan.Scan.Scan.Views : 0];

    private int _first;

    /// <summary>Empty unless the scan is a cone whose flaws are modelled.</summary>
    public Span<float> CommonFlicker => _flicker.AsSpan(Math.Max(_flicker.Length - Scan.Views, 0));

    private Scan Scan => plan.Scan!.Scan;

    private ConeShare Share => rows.Share;

    /// <summary>The frame of a cone's row or of a block's lane, its row within that frame, and the frame's unit.</summary>
    public (int Frame, int Row, double Unit) PlaceOf(int row) => Scan.IsCone ? (_first, row, _units[0]) : (_first + row, 0, _units[row]);

    public bool IsTruncated(int row) => ScanGrid.WideningFor(_outlines[row].EdgeShare) > 1;

    /// <summary>Looks at some frames, and returns the factor by which the widest may exceed the field of view.</summary>
    public double FindWidening(ReadOnlySpan<double> data, int first, int count)
    {
        _first = first;
        for (int lane = 0; lane < count; lane++)
        {
            _units[lane] = rows.UnitOf(data, first + lane);
        }

        fixed (double* start = data)
        {
            plan.Team.Run(new RowJob(this, start, data.Length), Scan.IsCone ? Share.OwnRows.Count : count);
        }

        Share.Ranks.Gather(_outlines.AsSpan(), Share.Rows);
        Share.Ranks.Gather(_flicker.AsSpan(), Share.Rows, itemLength: CommonFlicker.Length);
        PoolFlicker();
        return ScanGrid.WideningFor(Scan.IsCone ? ConeEdgeShare() : LargestEdgeShare(count));
    }

    private double LargestEdgeShare(int count)
    {
        double share = 0;
        for (int lane = 0; lane < count; lane++)
        {
            share = double.MaxNumber(share, _outlines[lane].EdgeShare);
        }

        return share;
    }

    private double ConeEdgeShare()
    {
        double top = 0;
        for (int row = 0; row < Scan.Rows; row++)
        {
            top = Math.Max(top, _outlines[row].Top);
            _scratch[row] = (float)(_outlines[row].Top * _outlines[row].EdgeShare);
        }

        return Ranks.Quantile(_scratch.AsSpan(), EdgeRank) / top;
    }

    /// <summary>One source lights all the rows, and what only a few of them show is the object.</summary>
    private void PoolFlicker()
    {
        for (int view = 0; view < CommonFlicker.Length; view++)
        {
            for (int row = 0; row < Scan.Rows; row++)
            {
                _scratch[row] = _flicker[row * Scan.Views + view];
            }

            CommonFlicker[view] = Ranks.Median(_scratch.AsSpan());
        }
    }

    private void Look(ReadOnlySpan<double> data, int row, int worker)
    {
        SinogramScreen screen = screens[worker];
        var (frame, within, unit) = PlaceOf(row);
        rows.Read(data, frame, within, unit, screen.Sinogram);
        screen.Run(isRobust: _flicker.Length > 0, modelsRings: false);
        if (_flicker.Length > 0)
        {
            screen.Flicker.CopyTo(_flicker.AsSpan(row * Scan.Views));
        }

        _outlines[row] = (screen.Top, screen.EdgeShare(rows.EdgeOf(screen.Sinogram)));
    }

    private readonly struct RowJob(ScanPreview preview, double* data, int length) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T> => preview.Look(new(data, length), preview.Share.OwnRows.Start + chunk, worker);
    }
}
