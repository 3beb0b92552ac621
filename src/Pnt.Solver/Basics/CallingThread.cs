namespace Pnt.Solver;

/// <summary>For a few vector passes in a call that is given no team, and so must not start threads.</summary>
internal static class CallingThread
{
    public static WorkerTeam Team { get; } = new(1);
}
