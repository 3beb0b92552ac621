namespace Pnt.Solver;

/// <summary>
/// Solves data that no rank holds whole, and hands the result to a sink on the first rank. The options have the layouts of the whole.
/// </summary>
internal abstract class SlabRun(LinearOperator model, InversionOptions options)
{
    protected LinearOperator Model => model;

    protected InversionOptions Options => options;

    protected Communicator Ranks => options.Communicator ?? Communicator.Alone;

    protected FrameLayout DataLayout => options.Layouts!.Value.Data;

    protected FrameLayout Layout => options.Layouts!.Value.Solution;

    /// <summary>Whether the job is one cone, which its ranks reconstruct together.</summary>
    public static bool SplitsCone(LinearOperator model, InversionOptions options) =>
        options is { Communicator: { } ranks, Layouts.Data.Count: 1 } && ConePart.Suits(model.Scan, ranks) &&
            ScanPlan.Suits(options, model);

    public static SlabRun For(LinearOperator model, InversionOptions options) =>
        SplitsCone(model, options) ? new ConeRun(model, options) : new StackRun(model, options);

    /// <summary>All ranks call this together. Only the first one's sink is used. A later call keeps what the first has learned.</summary>
    public abstract SlabResult Run(
        Slabs slabs, IResultSink? sink, Action<InversionProgress>? observer, CancellationToken cancellationToken);

    /// <summary>What is left of any budget beside a slab's data, in so many copies.</summary>
    protected MemoryBudget? BudgetBeside(long dataLength, int copies)
    {
        MemoryBudget? budget = options.Budget?.Copy();
        budget?.Spend(copies * sizeof(double) * dataLength);
        return budget;
    }

    /// <summary>Adds up the ranks' counts and errors.</summary>
    protected void Conclude(InversionResult figures, (double Error, double Truth) squares)
    {
        figures.AddUp(Ranks);
        figures.RelativeError = Truth.RelativeErrorOf((Ranks.Total(squares.Error), Ranks.Total(squares.Truth)));
    }
}
