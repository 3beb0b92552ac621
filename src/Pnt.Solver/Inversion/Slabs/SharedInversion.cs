namespace Pnt.Solver;

/// <summary>An inversion whose ranks are each given the whole data, and each get the whole result.</summary>
internal sealed class SharedInversion(Plan plan, Communicator ranks, Func<LinearOperator, InversionOptions, Inversion> createInStep)
    : IDisposable
{
    private LinearOperator? _byViews;
    private Inversion? _inStep;
    private (SlabRun Run, int Length)? _slabs;

    /// <summary>Null if one process solves the job, or if its ranks are in step already.</summary>
    public static Communicator? RanksOf(LinearOperator model, InversionOptions options) =>
        (model.Traits.Ranks ?? options.Communicator) is { Count: > 1 } ranks && !options.IsInStep ? ranks : null;

    /// <summary>Whether the ranks share only the model's products, and each holds the whole of every vector.</summary>
    public static bool SharesProducts(LinearOperator model, InversionOptions options) => model.Traits.Ranks is not null ||
        (model.Scan is not null && options.Layouts?.Data.Count == 1 && !ScanPlan.Suits(options, model));

    public InversionResult Solve(
        ReadOnlySpan<double> data, InversionResult? reused, object owner, Action<InversionProgress>? observer, CancellationToken token)
    {
        try
        {
            InversionOptions options = plan.Options with { Layouts = plan.LayoutsFor(data.Length), Communicator = ranks };
            OptionChecks.RequireArrays(options, options.Layouts.Value.Data, options.Layouts.Value.Solution);
            if (ranks.All(data.Length).Distinct().ToArray() is [int one, int other, ..])
            {
                throw plan.Names.Refuse(Setting.Data, $"one rank has {one} values, and another {other}. Give each the whole data.");
            }

            InversionResult result = SharesProducts(plan.Model, options)
                ? SolveInStep(data, reused, observer, token)
                : SolveSlabs(data, options, reused, owner, observer, token);

            // No rank returns while another can still fail.
            ranks.Total(0);
            return result;
        }
        catch (Exception failure)
        {
            ranks.Abandon(failure);
            throw;
        }
    }

    public void Dispose()
    {
        _inStep?.Dispose();
        _byViews?.Dispose();
    }

    private InversionResult SolveInStep(
        ReadOnlySpan<double> data, InversionResult? reused, Action<InversionProgress>? observer, CancellationToken token)
    {
        if (_inStep is null)
        {
            _byViews ??= plan.Model.Traits.Ranks is null ? SplitOperator.ByViews(plan.Model, ranks, plan.Team) : null;
            MemoryBudget budget = Storage.Budget(plan, data.Length).Agreed(ranks);
            _inStep = createInStep(_byViews ?? plan.Model, plan.Options with { IsInStep = true, Budget = budget });
        }

        using SharedCancellation cancellation = new(ranks, token);
        return _inStep.Solve(data, reused, observer, cancellation.Token);
    }

    private unsafe InversionResult SolveSlabs(
        ReadOnlySpan<double> data,
        InversionOptions options,
        InversionResult? reused,
        object owner,
        Action<InversionProgress>? observer,
        CancellationToken token)
    {
        var (dataLayout, layout) = options.Layouts!.Value;
        Storage.Budget(plan, data.Length).Require(Storage.ResultBytes(plan, dataLayout, layout));
        _slabs = _slabs?.Length == data.Length ? _slabs : (SlabRun.For(plan.Model, options), data.Length);
        Choices unknown = new(Prior.Smooth, options.Solver, false, false, plan.Names);
        InversionResult whole = reused ?? plan.CreateResult(dataLayout, layout, unknown, owner);
        whole.Begin(unknown, 0, 0);
        bool isCone = SlabRun.SplitsCone(plan.Model, options);
        fixed (double* values = data)
        {
            var (start, length) = ((nint)values, data.Length);
            ReadOnlyMemory<double> Read(int first, FrameLayout slab) => isCone
                ? ConeRun.RowsOf(new((double*)start, length), plan.Model.Scan!, new(first, slab.FrameShape[1]))
                : dataLayout.Copy(new((double*)start, length), [.. Enumerable.Range(first, slab.Count)], slab);
            whole.Adopt(_slabs.Value.Run.Run(new(layout.Count, Read), new WholeSink(whole), observer, token).Figures, ranks);
        }

        return whole;
    }
}
