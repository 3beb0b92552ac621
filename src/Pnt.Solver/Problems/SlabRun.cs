namespace Pnt.Solver;

/// <summary>Solves a long stack slab by slab, so that its memory does not grow with its length.</summary>
internal sealed class SlabRun(Problem problem, InversionOptions options, Action<InversionProgress>? observer)
{
    private InversionResult? _whole;
    private Choices? _choices;
    private double _errorSquared;
    private double _truthSquared;

    private int Count => problem.DataLayout.Count;

    /// <summary>
    /// Hands on each slab's problem and result in turn. What it returns has every frame's figures, and no arrays. After a cancellation the
    /// remaining slabs are left out.
    /// </summary>
    public InversionResult Run(Action<Problem, InversionResult> take, CancellationToken cancellationToken)
    {
        InversionOptions learned = Learn(cancellationToken);
        for (int first = 0; first < Count && _whole?.Status != SolveStatus.Cancelled; first += problem.Slabs!.Length)
        {
            Solve(first, Math.Min(problem.Slabs!.Length, Count - first), learned, take, cancellationToken);
            NativePages.ReturnFreed();
        }

        problem.Slabs!.Finish();
        _whole!.RelativeError = _truthSquared > 0 ? Math.Sqrt(_errorSquared / _truthSquared) : null;
        return _whole;
    }

    private void Solve(
        int first, int count, InversionOptions learned, Action<Problem, InversionResult> take, CancellationToken cancellationToken)
    {
        void Relay(InversionProgress progress) => observer?.Invoke(
            progress with { Frame = first + progress.Frame, FrameCount = Count, Fraction = (first + progress.Fraction * count) / Count });

        var (slab, own) = Cut(first, count, learned);
        InversionResult result = Inversion.Run(problem.Model, slab.Data.Span, own, observer is null ? null : Relay, cancellationToken);
        _whole ??= InversionResult.OfSlabs(problem.DataLayout, problem.SolutionLayout, _choices ?? result.Choices);
        _whole.Append(result);
        if (result.RelativeError is { } error)
        {
            ReadOnlySpan<double> truth = own.Solver.Truth.Span;
            double squares = SmallVector.Dot(truth, truth) * result.Solution.Length / truth.Length;
            _errorSquared += squares * error * error;
            _truthSquared += squares;
        }

        take(slab, result);
    }

    /// <summary>What holds for all frames is chosen on the middle one, as it would be if the stack were whole.</summary>
    private InversionOptions Learn(CancellationToken cancellationToken)
    {
        var (middle, own) = Cut(problem.DataLayout.MiddleFrame, 1, options);
        Plan plan = new(problem.Model, own);
        _choices = plan.Scan?.Choose(plan, middle.Data.Span, middle.DataLayout);
        if (_choices is not null)
        {
            return options with { Bounds = _choices.Recipe.Bounds };
        }

        if (!plan.LearnsPrior || options.Kind != PriorKind.Gaussian)
        {
            return options;
        }

        own = own with { FindsErrorBars = false };
        _choices = Inversion.Run(problem.Model, middle.Data.Span, own, null, cancellationToken).Choices;
        return options with { Prior = _choices.Prior, FitsPriorMean = _choices.IsMeanFitted };
    }

    private (Problem Slab, InversionOptions Options) Cut(int first, int count, InversionOptions whole)
    {
        FrameLayout Part(FrameLayout layout) => layout with { StackLength = count, FirstFrame = layout.FirstFrame + first };
        FrameLayout data = problem.DataLayout, solution = problem.SolutionLayout;
        Problem slab = problem with
        {
            Data = problem.Slabs!.Read(first, count),
            DataLayout = Part(data),
            SolutionLayout = Part(solution),
            Slabs = null,
        };
        MemoryBudget? budget = whole.Budget?.Copy();
        budget?.Spend(2L * sizeof(double) * slab.Data.Length);
        return (slab, whole with
        {
            IsSlab = true,
            Budget = budget,
            Layouts = (slab.DataLayout, slab.SolutionLayout),
            TracesMiddleFrame = whole.TracesMiddleFrame && data.MiddleFrame >= first && data.MiddleFrame < first + count,
            NoiseStd = data.Part(whole.NoiseStd.Values, first, count),
            Mask = data.Part(whole.Mask.Values, first, count),
            Background = data.Part(whole.Background.Values, first, count),
            PriorMean = solution.Part(whole.PriorMean.Values, first, count),
            Solver = whole.Solver with { Truth = solution.Part(whole.Solver.Truth, first, count) },
        });
    }
}
