namespace Pnt.Cli;

/// <summary>A named series of points.</summary>
internal sealed record Curve(string Name, IReadOnlyList<(double X, double Y)> Points)
{
    private const int MostPoints = 1500;

    /// <summary>Whether it is a reference, drawn dashed and in black.</summary>
    public bool IsReference { get; init; }

    /// <summary>
    /// Picks the colour and the dashes, so that a method looks the same on every plot. By default, its place in the chart.
    /// </summary>
    public int? Style { get; init; }

    public static Curve OfLine(string name, ReadOnlyMemory<double> values) =>
        Thinned(name, [.. values.ToArray().Select((value, i) => ((double)i, value))]);

    public static Curve OfSteps(string name, IEnumerable<Iteration> history, Func<Iteration, double> value) =>
        Thinned(name, [.. history.Select(iteration => ((double)iteration.Step, value(iteration)))]);

    /// <summary>Keeps the least and the greatest of each stretch, so that a long curve keeps its envelope.</summary>
    private static Curve Thinned(string name, (double X, double Y)[] points) =>
        new(
            name,
            points.Length <= MostPoints
                ? points
                :
                [
                    .. points
                        .Chunk(2 * points.Length / MostPoints + 1)
                        .SelectMany(part => new[] { part.MinBy(p => p.Y), part.MaxBy(p => p.Y) }.Order()),
                ]);
}
