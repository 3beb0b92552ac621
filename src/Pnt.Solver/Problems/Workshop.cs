namespace Pnt.Solver;

/// <summary>What a front end supplies for posing a problem.</summary>
/// <param name="Names">What its user calls the settings.</param>
/// <param name="Team">The threads for the model.</param>
/// <param name="Memory">The budget, by which a problem is refused before it is built.</param>
/// <param name="Listener">Hears of whatever looks wrong in the input.</param>
internal sealed record Workshop(Vocabulary Names, WorkerTeam Team, MemoryBudget Memory, Action<InversionWarning> Listener)
{
    /// <summary>The ranks that share the job. If there are several, each reads only its own part of the data.</summary>
    public Communicator Ranks { get; init; } = Communicator.Alone;

    public void Warn(WarningKind kind, string message) => Listener(new(kind, message));
}
