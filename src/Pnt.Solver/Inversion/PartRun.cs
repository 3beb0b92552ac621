namespace Pnt.Solver;

/// <summary>Solves each part of some data as an inversion of its own, and gathers their results in one.</summary>
internal sealed class PartRun(Plan plan, FrameParts parts, Action<InversionProgress>? observer)
{
    private readonly (FrameResult Result, FrameDetail? Detail)?[] _frames = new (FrameResult, FrameDetail?)?[plan.DataLayout.Count];

    private InversionOptions Options => plan.Options;

    /// <summary>What a part holds besides an inversion's own memory: its result, and its copies of the data and of the arrays.</summary>
    public static long ExtraBytes(Plan plan, FrameParts parts)
    {
        InversionOptions options = plan.Options;
        ReadOnlyMemory<double>[] arrays =
            [options.NoiseStd.Values, options.Mask.Values, options.Background.Values, options.PriorMean.Values, options.Solver.Truth];
        long copies = 1 + arrays.Count(array => array.Length > plan.DataLayout.FrameLength);
        return (copies * sizeof(double) * plan.DataLayout.Length + Storage.ResultBytes(plan, plan.DataLayout, plan.SolutionLayout)) /
            parts.Frames.Length;
    }

    public InversionResult Run(ReadOnlySpan<double> data, InversionResult? reused, object owner, CancellationToken cancellationToken)
    {
        MemoryBudget budget = Storage.Budget(plan, data.Length);
        budget.Spend(Storage.ResultBytes(plan, plan.DataLayout, plan.SolutionLayout));
        budget.Require(ExtraBytes(plan, parts));
        InversionResult? whole = null;
        int done = 0;
        foreach (int part in Enumerable.Range(0, parts.Frames.Length).OrderBy(part => part != parts.Shown))
        {
            InversionResult result = Solve(part, data, budget, done++, cancellationToken);
            if (whole is null)
            {
                whole = reused ?? plan.CreateResult(plan.DataLayout, plan.SolutionLayout, result.Choices, owner);
                whole.Begin(result.Choices with { IsOfOnePart = parts.Frames.Length > 1 }, 0, 0);
            }

            Take(parts.Frames[part], result, whole);
            if (result.Status == SolveStatus.Cancelled)
            {
                break;
            }
        }

        // Parts take turns among the frames, so those that a cancellation leaves out need not be the last.
        FrameResult unreached =
            _frames.First(frame => frame is not null)!.Value.Result with { Solve = new() { Status = SolveStatus.Cancelled } };
        foreach (var frame in _frames)
        {
            whole!.Add(frame?.Result ?? unreached);
            whole.Details.AddRange(Options.KeepsHistory ? [frame?.Detail ?? new([], null, [])] : []);
        }

        whole!.RelativeError = Truth.RelativeErrorOf(Options.Solver.Truth.Span, whole);
        return whole;
    }

    private InversionResult Solve(int part, ReadOnlySpan<double> data, MemoryBudget budget, int done, CancellationToken cancellationToken)
    {
        int[] frames = parts.Frames[part];
        FrameLayout layout = new(plan.DataLayout.FrameShape)
        {
            StackLength = frames.Length > 1 ? frames.Length : null,
            Naming = index => plan.DataLayout.Name(frames[index]),
        };
        ReadOnlyMemory<double> Own(ReadOnlyMemory<double> values) => plan.DataLayout.Select(values, frames, layout);
        void Relay(InversionProgress progress) => observer?.Invoke(progress with
        {
            Frame = frames[progress.Frame],
            FrameCount = _frames.Length,
            Fraction = (done + progress.Fraction) / parts.Frames.Length,
        });

        // The inversion counts its own result.
        budget = budget.Copy();
        budget.Spend(ExtraBytes(plan, parts) - Storage.ResultBytes(plan, layout, layout));
        InversionOptions own = Options.ForPart((layout, layout), Own, Own) with
        {
            Budget = budget,
            TracesMiddleFrame = Options.TracesMiddleFrame && part == parts.Shown,
        };
        return Inversion.Run(
            parts.ModelOf(part), plan.DataLayout.Copy(data, frames, layout), own, observer is null ? null : Relay, cancellationToken);
    }

    private void Take(int[] frames, InversionResult part, InversionResult whole)
    {
        FrameLayout layout = whole.Layout;
        int length = layout.FrameLength;
        whole.AddTotals(part);
        foreach (var (index, result) in part.Frames.Index())
        {
            _frames[frames[index]] = (result, part.Details.ElementAtOrDefault(index));
            (double[] From, double[] To)[] arrays =
            [
                (part.Solution, whole.Solution),
                (part.StandardDeviation, whole.StandardDeviation),
                (part.Residual, whole.Residual),
                (part.Samples, whole.Samples),
            ];
            foreach (var (from, to) in arrays)
            {
                for (int copy = 0; copy < to.Length / layout.Length; copy++)
                {
                    layout.Scatter(
                        from.AsSpan((copy * frames.Length + index) * length, length),
                        frames[index],
                        to.AsSpan(copy * whole.Solution.Length, whole.Solution.Length));
                }
            }

            for (int i = 0; i < length && part.SetAside.Length > 0; i++)
            {
                whole.SetAside[layout.IndexOf(frames[index], i)] = part.SetAside[index * length + i];
            }
        }
    }
}
