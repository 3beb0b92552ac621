namespace Pnt.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int BadInput = 2;
    public const int NotConverged = 3;
    public const int Cancelled = 130;

    public static int Of(SolveStatus status) => status switch
    {
        SolveStatus.Converged => Success,
        SolveStatus.Cancelled => Cancelled,
        _ => NotConverged,
    };
}
