namespace Pnt.Solver;

/// <summary>Reconstructs a cone of which each rank has some rows and some slices.</summary>
internal sealed class ConeRun(LinearOperator model, InversionOptions options) : SlabRun(model, options)
{
    private Scan Scan => Model.Scan!;

    private int Area => Scan.Size * Scan.Size;

    /// <summary>Copies some rows out of each view of the whole data.</summary>
    public static double[] RowsOf(ReadOnlySpan<double> views, Scan scan, Interval rows)
    {
        Interval own = rows.Times(scan.Detectors);
        double[] values = HugePages.Array<double>(scan.Views * own.Count);
        for (int view = 0; view < scan.Views; view++)
        {
            own.Of(views[(view * scan.Rows * scan.Detectors)..]).CopyTo(values.AsSpan(view * own.Count));
        }

        return values;
    }

    public override SlabResult Run(Slabs slabs, IResultSink? sink, Action<InversionProgress>? observer, CancellationToken cancellationToken)
    {
        using ConePart part = ConePart.Of(Scan, Ranks, Options.NeedsPosterior ? ScanErrorBars.Reach : 0, Model.TeamFor(Options.Solver));
        ConeShare share = part.Traits.Share!;
        FrameLayout rows = new(part.Layout.DataShape.ToArray()), slices = new(part.Layout.Grid.ToArray());
        ReadOnlyMemory<double> data = slabs.Read(share.OwnRows.Start, rows);
        InversionOptions own = Options.ForPart((rows, slices), values => RowsOf(values.Span, Scan, share.OwnRows), _ => default) with
        {
            Budget = BudgetBeside(data.Length, copies: 1),
        };
        using SharedCancellation cancellation = new(Ranks, cancellationToken);
        InversionResult solved = Inversion.Run(part, data.Span, own, observer, cancellation.Token);
        slabs.Finish?.Invoke();

        InversionResult figures = InversionResult.OfSlabs(DataLayout, Layout, solved.Choices);
        figures.Add(solved.Lead, solved.Details.FirstOrDefault());
        figures.AddTotals(solved);
        Conclude(figures, SquaredErrors(solved, share));
        InversionResult? shown = Options.TracesMiddleFrame ? MiddleViewOf(solved, share) : null;
        DeliverSlices(solved, share, sink, shown);
        DeliverResidual(solved, share, sink);
        ReadOnlyMemory<double> truth = Options.Solver.Truth;
        truth = truth.Length > 1 ? truth.Slice(Scan.Slices / 2 * Area, Area) : truth;
        return new(figures, shown is null ? null : (shown, MiddleView(data.Span, share), truth));
    }

    private (double Error, double Truth) SquaredErrors(InversionResult solved, ConeShare share)
    {
        ReadOnlySpan<double> truth = Options.Solver.Truth.Span;
        double error = 0, size = 0;
        for (int i = 0; i < (truth.IsEmpty ? 0 : share.OwnSlices.Count * Area); i++)
        {
            double value = ScanRows.At(truth, share.OwnSlices.Start * Area + i, 0);
            error += Math.Pow(solved.Solution[(share.OwnSlices.Start - share.OwnHeld.Start) * Area + i] - value, 2);
            size += value * value;
        }

        return (error, size);
    }

    private T[] MiddleView<T>(ReadOnlySpan<T> ownRows, ConeShare share)
        where T : unmanaged
    {
        T[] view = new T[Scan.Rows * Scan.Detectors];
        Interval own = share.OwnRows.Times(Scan.Detectors);
        ownRows.Slice(Scan.Views / 2 * own.Count, own.Count).CopyTo(own.Of(view.AsSpan()));
        Ranks.Gather<T>(view, share.Rows, Scan.Detectors);
        return view;
    }

    /// <summary>A result with the middle view's residual, and with room for the middle slice.</summary>
    private InversionResult MiddleViewOf(InversionResult solved, ConeShare share)
    {
        InversionResult shown = new(new([Scan.Rows, Scan.Detectors]), new([Scan.Size, Scan.Size]), solved.Choices)
        {
            StandardDeviation = new double[Options.NeedsPosterior ? Area : 0],
            SetAside = MiddleView<bool>(solved.SetAside, share),
        };
        shown.Add(solved.Lead);
        shown.Details.Add(solved.Details[0] with { Residual = MiddleView<double>(solved.Details[0].Residual, share) });
        shown.AddTotals(solved);
        return shown;
    }

    private void DeliverSlices(InversionResult solved, ConeShare share, IResultSink? sink, InversionResult? shown)
    {
        double[] solution = new double[Area], deviation = new double[Options.NeedsPosterior ? Area : 0];
        double[] samples = new double[solved.Samples.Length / share.OwnHeld.Count];
        (double[] From, double[] To)[] arrays =
            [(solved.Solution, solution), (solved.StandardDeviation, deviation), (solved.Samples, samples)];
        foreach (int sender in Ranks.SendersToFirst())
        {
            for (int slice = share.Slices[sender].Start; slice < share.Slices[sender].End; slice++)
            {
                foreach (var (from, to) in arrays)
                {
                    for (int copy = 0; copy < to.Length / Area; copy++)
                    {
                        int start = (copy * share.OwnHeld.Count + slice - share.OwnHeld.Start) * Area;
                        Ranks.Deliver(sender, sender == Ranks.Rank ? from.AsSpan(start, Area) : default, to.AsSpan(copy * Area, Area));
                    }
                }

                if (Ranks.IsFirst)
                {
                    sink?.AddSolution(solution, deviation, samples);
                }

                if (shown is not null && slice == Scan.Slices / 2)
                {
                    solution.CopyTo(shown.Solution, 0);
                    deviation.CopyTo(shown.StandardDeviation, 0);
                }
            }
        }
    }

    private void DeliverResidual(InversionResult solved, ConeShare share, IResultSink? sink)
    {
        int length = share.OwnRows.Count * Scan.Detectors;
        for (int view = 0; view < (Options.KeepsResidual ? Scan.Views : 0); view++)
        {
            Range own = (view * length)..((view + 1) * length);
            foreach (int sender in Ranks.SendersToFirst())
            {
                double[] residual = Ranks.Deliver(sender, sender == Ranks.Rank ? solved.Residual[own] : []);
                bool[] setAside = Ranks.Deliver(sender, sender == Ranks.Rank ? solved.SetAside[own] : []);
                if (Ranks.IsFirst)
                {
                    sink?.AddResidual(residual, setAside);
                }
            }
        }
    }
}
