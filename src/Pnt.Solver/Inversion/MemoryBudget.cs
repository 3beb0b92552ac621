namespace Pnt.Solver;

/// <summary>Adds up what a job holds, so that the solver gets the rest and a job that cannot fit is refused before it starts.</summary>
internal sealed class MemoryBudget
{
    private const double DefaultShare = 0.6;

    // The executable, its heap of small objects, and thread stacks.
    private const long ProcessBytes = 24L << 20;

    private readonly Vocabulary _names;
    private long _spent;

    private MemoryBudget(long limit, long spent, Vocabulary names)
    {
        Limit = Math.Min(limit, MachineBytes);
        _spent = spent;
        _names = names;
    }

    public long Limit { get; private init; }

    public long Remaining => Limit - _spent;

    private static long MachineBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>A budget for all that the process holds. By default it is a share of the machine's memory.</summary>
    public static MemoryBudget ForProcess(long? limit, Vocabulary names, int ranksOnMachine = 1) =>
        new(limit ?? (long)(DefaultShare * MachineBytes / ranksOnMachine), ProcessBytes, names);

    /// <summary>A budget for one job's own memory.</summary>
    public static MemoryBudget ForJob(long limit, Vocabulary names) => new(limit, 0, names);

    public static void RequireSize(double rows, double columns)
    {
        if (Math.Max(rows, columns) > Limits.Size)
        {
            throw new SettingException($"this job has {rows:N0} data and {columns:N0} unknowns; the limit for each is {Limits.Size:N0}.");
        }
    }

    public MemoryBudget Copy() => new(Limit, _spent, _names);

    /// <summary>The tightest of the ranks' budgets. What is left decides how much of a basis is kept, on which they must agree.</summary>
    public MemoryBudget Agreed(Communicator ranks)
    {
        var (limit, spent) = ranks.All((Limit, Spent: _spent)).MinBy(budget => budget.Limit - budget.Spent);
        return new(limit, spent, _names) { Limit = limit };
    }

    public void Spend(long bytes) => _spent += bytes;

    /// <summary>Refuses the job unless this much more would fit.</summary>
    public void Require(double bytes)
    {
        if (bytes > Remaining)
        {
            string cure = _spent + bytes < MachineBytes
                ? $"Raise {_names[Setting.Memory]}, or use less data."
                : "Use less data, or a larger machine.";
            throw new InsufficientMemoryException(
                $"this job needs about {Wording.Bytes(_spent + bytes)} of memory, but the limit is {Wording.Bytes(Limit)}. {cure}");
        }
    }

    /// <summary>Refuses a problem by its shape alone, before its model is built.</summary>
    public void RequireProblem(double rows, double columns)
    {
        // Beyond the solver's workspace: the noise's weights, the solution and its written copy.
        const int DataVectors = 1, ModelVectors = 2;
        RequireSize(rows, columns);
        Require(
            InverseSolver.LeastWorkspaceBytes((int)rows, (int)columns) + sizeof(double) * (DataVectors * rows + ModelVectors * columns));
    }
}
