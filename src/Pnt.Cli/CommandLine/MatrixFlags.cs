namespace Pnt.Cli;

internal static class MatrixFlags
{
    public static readonly Flag Matrix = new("--matrix", "FILE", "The matrix A, dense or sparse, with a row for each datum.");
    public static readonly Flag Data = new("--data", "FILE", "The data b.");
    public static readonly Flag Grid = new("--grid", "RxC", "The shape of the unknowns, such as 128x128. Default: a line.");
    public static readonly Flag Order = new(
        "--order",
        "C|F",
        "How grids are flattened: by rows (C, the default) or as MATLAB's x(:) (F).");

    public static Flag[] All => [Matrix, Data, Grid, Order];
}
