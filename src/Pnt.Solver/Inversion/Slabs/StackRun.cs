using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>
/// Solves a stack slab by slab, so that its memory does not grow with its length. In each round every rank solves one slab, and the first
/// then takes their frames in order.
/// </summary>
internal sealed class StackRun(LinearOperator model, InversionOptions options) : SlabRun(model, options)
{
    private readonly StackLearning _learning = new(model, options);
    private readonly Plan _plan = new(model, options);
    private (int First, FrameLayout Layout, ReadOnlyMemory<double> Values)? _latest;
    private (double Error, double Truth) _squares;
    private bool _hasLearned;

    /// <summary>After a cancellation the remaining frames are left out.</summary>
    public override SlabResult Run(Slabs slabs, IResultSink? sink, Action<InversionProgress>? observer, CancellationToken cancellationToken)
    {
        long start = Stopwatch.GetTimestamp();
        int group = GroupFor(choices: null);

        // A run that failed may have left a slab of other data.
        _latest = null;

        // A scan's choices rest on its middle slice alone, which spares it a second reading.
        if (Model.Scan is null || Options.NoiseLevel is not null)
        {
            _learning.Survey(OwnOf(Divide(slabs, group)).Select(slab => Read(slabs, slab, group)), Ranks);
        }

        Choices choices = _learning.Learn(_learning.Parts.Shown, slabs, cancellationToken);
        group = GroupFor(choices);
        Interval[] all = Divide(slabs, group);
        foreach (int part in OwnOf(all).SelectMany(slab => Enumerable.Range(slab.Start, slab.Count)).Select(_learning.PartOf).Distinct())
        {
            _learning.Learn(part, slabs, cancellationToken);
        }

        InversionResult figures = InversionResult.OfSlabs(DataLayout, Layout, choices);
        figures.Begin(choices with { IsOfOnePart = _learning.Parts.Frames.Length > 1 }, 0, Stopwatch.GetElapsedTime(start).TotalSeconds);
        FrameCollector collector = new(_plan, figures, sink, Ranks);
        _squares = default;
        bool isCancelled = false;
        for (int round = 0; round < all.Length / Ranks.Count && !isCancelled; round++)
        {
            Interval[] current = all[(round * Ranks.Count)..((round + 1) * Ranks.Count)];
            collector.Collect(current, Solve(slabs, current, group, figures, observer, cancellationToken));
            isCancelled = Ranks.Total(cancellationToken.IsCancellationRequested ? 1 : 0) > 0;
            NativePages.ReturnFreed();
        }

        _hasLearned |= !isCancelled;
        if (!_hasLearned)
        {
            _learning.Forget();
        }

        collector.Finish();
        slabs.Finish?.Invoke();
        Conclude(figures, _squares);
        return new(figures, collector.Shown is { } shown ? Complete(shown, figures, slabs) : null);
    }

    /// <summary>The frames that stay together: a scan's block, or a picture's colours unless there are ranks to spare for them.</summary>
    private int GroupFor(Choices? choices)
    {
        bool keepsColors = Options.Parts is null &&
            (Layout.Count / Layout.Channels >= Ranks.Count || (choices is not null && Restorer.GroupFor(_plan, choices.Recipe.Kind) > 1));
        return _plan.Scan?.LanesFor(Layout.Count) ?? (keepsColors ? Layout.Channels : 1);
    }

    /// <summary>As many even slabs for each rank. The last ones may be empty.</summary>
    private Interval[] Divide(Slabs slabs, int group)
    {
        int groups = Simd.DivideUp(Layout.Count, group);
        int rounds = Simd.DivideUp(Simd.DivideUp(groups, Ranks.Count), Math.Max(slabs.Length / group, 1));
        return [.. Interval.Shares(groups, rounds * Ranks.Count).Select(slab => slab.Times(group).Within(new(0, Layout.Count)))];
    }

    private IEnumerable<Interval> OwnOf(Interval[] all) => all.Where((slab, index) => index % Ranks.Count == Ranks.Rank && !slab.IsEmpty);

    private (int First, FrameLayout Layout, ReadOnlyMemory<double> Values) Read(Slabs slabs, Interval slab, int group)
    {
        FrameLayout layout = DataLayout.OfFrames(slab.Start, slab.Count, _plan.Scan is null ? group : 1);
        if ((_latest?.First, _latest?.Layout.Count, _latest?.Layout.Channels) != (slab.Start, slab.Count, layout.Channels))
        {
            _latest = null;
            _latest = (slab.Start, layout, slabs.Read(slab.Start, layout));
        }

        return _latest!.Value;
    }

    /// <summary>Solves this rank's slab of a round. Each frame that was reached gets its result, and its index in that.</summary>
    private (InversionResult Result, int Index)?[] Solve(
        Slabs slabs, Interval[] round, int group, InversionResult figures, Action<InversionProgress>? observer, CancellationToken token)
    {
        Interval slab = round[Ranks.Rank];
        var solved = new (InversionResult, int)?[slab.Count];
        if (slab.IsEmpty)
        {
            _latest = null;
            return solved;
        }

        var (_, layout, values) = Read(slabs, slab, group);
        int done = 0;
        _latest = null;
        foreach (IGrouping<int, int> part in Enumerable.Range(slab.Start, slab.Count).GroupBy(_learning.PartOf))
        {
            int[] frames = [.. part];
            void Relay(InversionProgress progress)
            {
                Ranks.ThrowIfAbandoned();
                double share = (done + progress.Fraction * frames.Length) / slab.Count;
                double fraction = double.Lerp(round[0].Start, round.Max(other => other.End), share) / Layout.Count;
                observer?.Invoke(progress with { Frame = frames[progress.Frame], FrameCount = Layout.Count, Fraction = fraction });
            }

            InversionOptions own = _learning.OptionsFor(frames, layout.Channels) with
            {
                IsSlab = group > 1,
                Budget = BudgetBeside(values.Length, copies: 2),
            };
            ReadOnlyMemory<double> data = layout.Select(values, [.. frames.Select(frame => frame - slab.Start)], own.Layouts!.Value.Data);
            InversionResult result = Inversion.Run(_learning.Parts.ModelOf(part.Key), data.Span, own, Relay, token);
            Account(result, own, figures);
            for (int index = 0; index < result.Frames.Count; index++)
            {
                solved[frames[index] - slab.Start] = (result, index);
            }

            done += frames.Length;
            if (result.Status == SolveStatus.Cancelled)
            {
                break;
            }
        }

        return solved;
    }

    private void Account(InversionResult result, InversionOptions own, InversionResult figures)
    {
        // Beside other frames, one that has no solution is NaN.
        if (Layout.Count > 1 && result.Layout.Count == 1 && !result.Lead.IsWorthKeeping)
        {
            Array.Fill(result.Solution, double.NaN);
            Array.Fill(result.Residual, double.NaN);
        }

        var (error, truth) = Truth.SquaresOf(own.Solver.Truth.Span, result);
        _squares = (_squares.Error + error, _squares.Truth + truth);
        figures.AddTotals(result);
    }

    private (InversionResult, ReadOnlyMemory<double>, ReadOnlyMemory<double>) Complete(
        InversionResult shown, InversionResult figures, Slabs slabs)
    {
        int first = Layout.MiddleFrame - shown.Layout.MiddleFrame;
        shown.AddTotals(figures);
        ReadOnlyMemory<double> truth = Layout.Select(Options.Solver.Truth, [.. Enumerable.Range(first, shown.Layout.Count)], shown.Layout);
        return (shown, slabs.Read(first, shown.DataLayout), truth);
    }
}
