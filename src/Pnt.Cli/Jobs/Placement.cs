using System.IO.Hashing;
using System.Text;

namespace Pnt.Cli;

/// <summary>This process's place in its job.</summary>
/// <param name="Ranks">All that share the job.</param>
/// <param name="RanksOnMachine">How many of them share this machine's memory.</param>
/// <param name="RanksOnCores">How many of those may run on the same cores. A launcher that binds its ranks gives each its own.</param>
internal sealed record Placement(Communicator Ranks, int RanksOnMachine, int RanksOnCores)
{
    public static Placement Alone { get; } = new(Communicator.Alone, 1, 1);

    /// <summary>This rank's share of its cores, or null if it has them to itself.</summary>
    public int? ThreadShare =>
        RanksOnCores > 1 ? Math.Clamp(Environment.ProcessorCount / RanksOnCores, 1, WorkerTeam.MaxThreadCount) : null;

    /// <summary>All ranks call this together.</summary>
    public static Placement Of(Communicator ranks, string[] args)
    {
        if (ranks.All(HashOf(string.Join('\0', args))).Distinct().Count() > 1)
        {
            throw new UsageException("the ranks were given different arguments. Give all the same.");
        }

        (ulong Machine, ulong Cores) own = (HashOf(Environment.MachineName), HashOf(AllowedCores()));
        var all = ranks.All(own);
        return new(ranks, all.Count(other => other.Machine == own.Machine), all.Count(other => other == own));
    }

    private static ulong HashOf(string text) => XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(text));

    private static string AllowedCores()
    {
        const string Status = "/proc/self/status";
        IEnumerable<string> lines = File.Exists(Status) ? File.ReadLines(Status) : [];
        return string.Concat(lines.Where(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal)));
    }
}
