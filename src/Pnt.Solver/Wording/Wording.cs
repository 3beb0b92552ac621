using System.Globalization;

namespace Pnt.Solver;

/// <summary>The names and number styles that messages, JSON and reports share.</summary>
internal static class Wording
{
    public static readonly (string Name, SolverMethod Value)[] Methods =
    [
        ("pnt-adaptive", SolverMethod.PntAdaptive),
        ("pnt", SolverMethod.Pnt),
        ("pnt-md", SolverMethod.PntMd),
        ("ch-pnt", SolverMethod.ChPnt),
        ("newton", SolverMethod.Newton),
        ("newton-minres", SolverMethod.NewtonMinres),
        ("genhyb", SolverMethod.GenHyb),
        ("genhyb-gcv", SolverMethod.GenHybGcv),
        ("tikhonov-dp", SolverMethod.TikhonovDiscrepancy),
        ("tikhonov-opt", SolverMethod.TikhonovOptimal),
        ("fbp", SolverMethod.Fbp),
    ];

    /// <summary>How λ is chosen.</summary>
    public static string Rule(SolverOptions options) => options.Method switch
    {
        SolverMethod.GenHyb => "wgcv",
        SolverMethod.GenHybGcv => "gcv",
        SolverMethod.TikhonovOptimal => "optimal",
        SolverMethod.Fbp => "none",
        _ when options.FixedLambda is not null => "fixed",
        _ when options.ScalesWithNoise => "noise",
        _ when options.UsesEvidence => "evidence",
        _ => "discrepancy",
    };

    public static bool IsDiscrepancy(SolverOptions options) => Rule(options) == "discrepancy";

    public static string Name(SolverMethod method) => Array.Find(Methods, entry => entry.Value == method).Name;

    public static string Name(SolveStatus status) => status switch
    {
        SolveStatus.Converged => "converged",
        SolveStatus.NoiseTooSmall => "noise-too-small",
        SolveStatus.NoiseTooLarge => "noise-too-large",
        SolveStatus.MaxIterations => "max-iterations",
        SolveStatus.Stalled => "stalled",
        SolveStatus.Diverged => "diverged",
        _ => "cancelled",
    };

    public static string Count(long count, string noun) => $"{count:N0} {noun}{(count == 1 ? "" : "s")}";

    public static string Shape(ReadOnlySpan<int> shape) => shape.IsEmpty ? "a single number" : string.Join('×', shape.ToArray());

    /// <summary>A number to a few digits, in a form that can be typed back.</summary>
    public static string Number(double value, int digits = 4) => Decimals.Rounded(value, digits).ToString(
        Math.Abs(value) is < 1e-4 or >= 1e6 && value != 0 ? "0.################e0" : "0.####################",
        CultureInfo.InvariantCulture);

    public static string Bytes(double bytes) =>
        bytes >= 1 << 30 ? $"{Number(bytes / (1 << 30), 3)} GiB" : $"{Number(bytes / (1 << 20), 3)} MiB";

    public static string Seconds(double seconds) => seconds < 1 ? $"{Number(1000 * seconds, 3)} ms" : $"{Number(seconds, 3)} s";
}
