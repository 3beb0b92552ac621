namespace Pnt.Cli;

/// <summary>Adds up what a job holds, so that the solver gets the rest and a job that cannot fit is refused before it starts.</summary>
internal sealed class MemoryBudget(long? requested)
{
    private const double DefaultShare = 0.6;

    // The executable, its heap of small objects, and thread stacks.
    private const long ProcessBytes = 24L << 20;

    private long _spent = ProcessBytes;

    public long Limit { get; } = Math.Min(requested ?? (long)(DefaultShare * MachineBytes), MachineBytes);

    public long Remaining => Limit - _spent;

    private static long MachineBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public void Spend(long bytes) => _spent += bytes;

    /// <summary>Refuses the job unless this much more would fit.</summary>
    public void Require(double bytes)
    {
        if (bytes > Remaining)
        {
            string cure = _spent + bytes < MachineBytes ? "Raise --memory, or use less data." : "Use less data, or a larger machine.";
            throw new UsageException(
                $"this job needs about {Wording.Bytes(_spent + bytes)} of memory, but the limit is {Wording.Bytes(Limit)}. {cure}");
        }
    }

    /// <summary>Refuses a problem by its shape alone, before its model is built.</summary>
    public void RequireProblem(double rows, double columns)
    {
        // Beyond the solver's workspace: the noise's weights, the solution and its written copy.
        const int DataVectors = 1, ModelVectors = 2;
        if (Math.Max(rows, columns) > LinearOperator.MaxSize)
        {
            throw new UsageException(
                $"this job has {rows:N0} data and {columns:N0} unknowns; the limit for each is {LinearOperator.MaxSize:N0}.");
        }

        Require(
            InverseSolver.LeastWorkspaceBytes((int)rows, (int)columns) + sizeof(double) * (DataVectors * rows + ModelVectors * columns));
    }
}
