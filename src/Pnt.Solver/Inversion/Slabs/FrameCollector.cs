namespace Pnt.Solver;

/// <summary>
/// Brings a stack's frames to the first rank in order. That holds one item at a time, and hands it to the sink once it is whole.
/// </summary>
internal sealed class FrameCollector(Plan plan, InversionResult figures, IResultSink? sink, Communicator ranks)
{
    private InversionResult? _item;
    private bool _hasStopped;

    /// <summary>The item with the middle frame, if that is traced and has come.</summary>
    public InversionResult? Shown { get; private set; }

    private int PerItem => figures.Layout.FramesPerItem;

    /// <summary>Takes each rank's slab of a round. All ranks call this together, each with what it has solved.</summary>
    public void Collect(Interval[] slabs, (InversionResult Result, int Index)?[] own)
    {
        foreach (int sender in ranks.SendersToFirst())
        {
            for (int index = 0; index < slabs[sender].Count; index++)
            {
                Take(sender, slabs[sender].Start + index, sender == ranks.Rank ? own[index] : null);
            }
        }
    }

    /// <summary>After a cancellation, the last frame says so.</summary>
    public void Finish()
    {
        if (ranks.IsFirst && figures.Frames.Count < figures.Layout.Count)
        {
            Stop();
            if (figures.Status != SolveStatus.Cancelled)
            {
                FrameResult unreached = figures.Lead with { Solve = new() { Status = SolveStatus.Cancelled } };
                figures.Add(unreached, plan.Options.KeepsHistory ? new([], null, []) : null);
            }

            Shown = Shown?.Frames.Count == PerItem ? Shown : null;
        }
    }

    private static FrameLayout AsStored(FrameLayout layout) => layout with { IsColumnMajor = false };

    private void Take(int sender, int frame, (InversionResult Result, int Index)? own)
    {
        var (result, index) = own.GetValueOrDefault();
        if (ranks.Deliver<FrameResult>(sender, result is null ? [] : [result.Frames[index]]) is not [FrameResult fit])
        {
            Stop();
            return;
        }

        InversionResult? item = ranks.IsFirst ? ItemFor(frame) : null;
        void Move(Func<InversionResult, double[]> array, Func<InversionResult, FrameLayout> layout, int copies)
        {
            for (int copy = 0; copy < copies; copy++)
            {
                Memory<double> Copy(InversionResult of) => array(of).AsMemory(copy * (int)layout(of).Length, (int)layout(of).Length);
                ReadOnlySpan<double> sent =
                    result is null ? default : layout(result).Select(Copy(result), [index], layout(result).OfFrames(index, 1)).Span;
                Span<double> received = item is null ? default : PerItem == 1 ? Copy(item).Span : new double[layout(item).FrameLength];
                ranks.Deliver(sender, sent, received);
                if (item is not null && PerItem > 1)
                {
                    AsStored(layout(item)).Scatter(received, frame % PerItem, Copy(item).Span);
                }
            }
        }

        InversionOptions options = plan.Options;
        Move(of => of.Solution, of => of.Layout, 1);
        Move(of => of.StandardDeviation, of => of.Layout, options.NeedsPosterior ? 1 : 0);
        Move(of => of.Samples, of => of.Layout, options.KeepsSamples ? options.SampleCount : 0);
        Move(of => of.Residual, of => of.DataLayout, options.KeepsResidual ? 1 : 0);
        bool[] marks = ranks.Deliver(sender, result is { SetAside.Length: > 0 } ? MarksOf(result, index) : []);
        FrameDetail? detail = options.KeepsHistory ? TakeDetail(sender, result?.Details[index]) : null;
        if (item is not null && !_hasStopped)
        {
            Keep(item, frame, fit, marks, detail);
        }
    }

    private static bool[] MarksOf(InversionResult result, int index)
    {
        FrameLayout layout = AsStored(result.DataLayout);
        return [.. Enumerable.Range(0, layout.FrameLength).Select(i => result.SetAside[layout.IndexOf(index, i)])];
    }

    private FrameDetail TakeDetail(int sender, FrameDetail? own) => new(
        ranks.Deliver(sender, own?.History ?? []),
        ranks.Deliver(sender, own?.Residual ?? []) is [_, ..] residual ? residual : null,
        ranks.Deliver(sender, own?.Errors.ToArray() ?? []));

    /// <summary>Only the item that is shown is kept. The others take turns in one.</summary>
    private InversionResult ItemFor(int frame)
    {
        int first = frame - frame % PerItem, middle = figures.Layout.MiddleFrame - first;
        bool isShown = plan.Options.TracesMiddleFrame && middle >= 0 && middle < PerItem && !_hasStopped;
        if (_item is null || (frame == first && (isShown || _item == Shown)) || (_hasStopped && _item == Shown))
        {
            FrameLayout Item(FrameLayout layout) => layout.OfFrames(first, PerItem, layout.Channels) with
            {
                Interleaved = layout.Interleaved,
                ChosenFrame = isShown ? middle : null,
            };
            _item = plan.CreateResult(Item(figures.DataLayout), Item(figures.Layout), figures.Choices, owner: null);
            Shown = isShown ? _item : Shown;
        }

        if (frame == first)
        {
            _item.Begin(figures.Choices, 0, 0);
        }

        return _item;
    }

    private void Keep(InversionResult item, int frame, FrameResult fit, bool[] marks, FrameDetail? detail)
    {
        FrameLayout layout = AsStored(item.DataLayout);
        for (int i = 0; i < marks.Length; i++)
        {
            item.SetAside[layout.IndexOf(frame % PerItem, i)] = marks[i];
        }

        figures.Add(fit, detail);
        item.Add(fit);
        item.Details.AddRange(detail is null ? [] : [detail]);
        if (item.Frames.Count == PerItem)
        {
            HandOn(item);
        }
    }

    /// <summary>The frames after one that was not reached are dropped.</summary>
    private void Stop()
    {
        if (!_hasStopped && _item?.Frames.Count < PerItem)
        {
            HandOn(_item);
        }

        _hasStopped = true;
    }

    private void HandOn(InversionResult item)
    {
        sink?.AddSolution(item.Solution, item.StandardDeviation, item.Samples);
        if (plan.Options.KeepsResidual)
        {
            sink?.AddResidual(item.Residual, item.SetAside);
        }
    }
}
