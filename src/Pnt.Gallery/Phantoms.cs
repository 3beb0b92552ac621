namespace Pnt.Gallery;

/// <summary>Square test images with values from 0 to 1.</summary>
public static class Phantoms
{
    // Shepp and Logan's ellipses (1974), with Toft's contrasts (1996).
    private static readonly (double Value, double A, double B, double X, double Y, double Degrees)[] Head =
    [
        (1, 0.69, 0.92, 0, 0, 0), (-0.8, 0.6624, 0.874, 0, -0.0184, 0), (-0.2, 0.11, 0.31, 0.22, 0, -18),
        (-0.2, 0.16, 0.41, -0.22, 0, 18), (0.1, 0.21, 0.25, 0, 0.35, 0), (0.1, 0.046, 0.046, 0, 0.1, 0),
        (0.1, 0.046, 0.046, 0, -0.1, 0), (0.1, 0.046, 0.023, -0.08, -0.605, 0), (0.1, 0.023, 0.023, 0, -0.606, 0),
        (0.1, 0.023, 0.046, 0.06, -0.605, 0),
    ];

    private static readonly (double Row, double Column, double Width, double Height)[] Bumps =
        [(0.6, 0.6, 0.25, 1), (0.5, 0.3, 0.2, 0.5), (0.2, 0.7, 0.15, 0.7), (0.8, 0.2, 0.15, 0.9)];

    /// <summary>The Shepp–Logan head.</summary>
    /// <param name="size">The side in pixels.</param>
    public static Picture SheppLogan(int size) => Draw(size, (x, y) => Math.Max(0, Head.Sum(ellipse =>
    {
        var (u, v) = Turn(x - ellipse.X, y - ellipse.Y, ellipse.Degrees);
        return double.Hypot(u / ellipse.A, v / ellipse.B) <= 1 ? ellipse.Value : 0;
    })));

    /// <summary>A satellite with two solar wings and a dish, against black.</summary>
    /// <param name="size">The side in pixels.</param>
    public static Picture Satellite(int size) => Draw(size, (x, y) =>
    {
        var (u, v) = Turn(x, y, 30);
        var (along, across) = (Math.Abs(u), Math.Abs(v));
        double dish = double.Hypot(u / 0.2, (v - 0.42) / 0.11);
        bool isCellGap = (along - 0.24) % 0.14 < 0.03 || across < 0.015;
        return dish < 1 ? 1 - 0.5 * dish * dish
            : along < 0.14 && across < 0.27 ? (double.Hypot(u, v + 0.1) < 0.06 ? 0.25 : 0.85 - 1.5 * along)
            : along is > 0.24 and < 0.83 && across < 0.17 ? (isCellGap ? 0.2 : 0.6)
            : (along < 0.24 && across < 0.025) || (along < 0.018 && across < 0.65) ? 0.7
            : 0;
    });

    /// <summary>Four overlapping Gaussian bumps.</summary>
    /// <param name="size">The side in pixels.</param>
    public static Picture Smooth(int size) => Picture.Of(size, size, (row, column) => Bumps.Sum(bump =>
                    bump.Height
                    * Math.Exp(
                        -Math.Pow(double.Hypot((double)row / size - bump.Row, (double)column / size - bump.Column) / bump.Width, 2))))
            .DividedBy(values => values.Max());

    /// <summary>Averages four samples in each pixel of a scene on [−1, 1]², with y up.</summary>
    private static Picture Draw(int size, Func<double, double, double> scene) => Picture.Of(size, size, (row, column) =>
    {
        var (x, y, offset) = ((2.0 * column + 1) / size - 1, 1 - (2.0 * row + 1) / size, 0.5 / size);
        return (
                scene(x - offset, y - offset)
                + scene(x - offset, y + offset)
                + scene(x + offset, y - offset)
                + scene(x + offset, y + offset)
            ) / 4;
    });

    private static (double U, double V) Turn(double x, double y, double degrees)
    {
        var (sin, cos) = double.SinCosPi(degrees / 180);
        return (x * cos + y * sin, y * cos - x * sin);
    }
}
