namespace Pnt.Cli;

internal static class SolveCommand
{
    public static readonly Verb Verb = new(
        "solve",
        "Solve a problem given by its matrix.\n" +
        "Example: pnt solve --matrix A.npy --data b.npy -o x.npy --std-out std.npy",
        [.. MatrixFlags.All, CommonFlags.Output, .. CommonFlags.Solving, CommonFlags.Mpi],
        session => JobRunner.Run(session, MatrixInput.Load))
    {
        MainFlags =
        [
            MatrixFlags.Matrix, MatrixFlags.Data, MatrixFlags.Grid, CommonFlags.Bounds,
            CommonFlags.Output, CommonFlags.StdOut, CommonFlags.Report,
        ],
    };
}
