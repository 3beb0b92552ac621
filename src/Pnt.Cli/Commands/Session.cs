using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>One run of a command. Only commands see it, and they hand on the parts that others need.</summary>
internal sealed class Session : IDisposable
{
    private readonly FlagNames _names;
    private readonly Placement _placement;
    private WorkerTeam? _team;

    public Session(Arguments arguments, Terminal terminal, Placement placement)
    {
        _placement = placement;
        Arguments = arguments;
        _names = new(arguments);
        Screen = new(terminal, arguments.Has(CommonFlags.Quiet));
        Memory = MemoryBudget.ForProcess(arguments.Bytes(CommonFlags.Memory), _names, placement.RanksOnMachine);
        Files = new(arguments, Memory, Screen);
    }

    public Stopwatch Clock { get; } = Stopwatch.StartNew();

    public Arguments Arguments { get; }

    public required string CommandLine { get; init; }

    public Screen Screen { get; }

    public MemoryBudget Memory { get; }

    public InputFiles Files { get; }

    public bool PrintsJson => Arguments.Has(CommonFlags.Json);

    /// <summary>Its threads start when it is first asked for.</summary>
    public WorkerTeam Team => _team ??= ThreadCount is { } count ? new WorkerTeam(count) : WorkerTeam.Shared;

    public Communicator Ranks => _placement.Ranks;

    public Intake Intake =>
        new(Arguments, Files, _names, new(_names, Team, Memory, warning => Screen.Warn(warning.Message)) { Ranks = Ranks });

    /// <summary>Null for all cores.</summary>
    private int? ThreadCount => Arguments.Integer(CommonFlags.Threads, 1, WorkerTeam.MaxThreadCount) ?? _placement.ThreadShare;

    public void Dispose() => _team?.Dispose();
}
