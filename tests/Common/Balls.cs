namespace Pnt.Tests;

/// <summary>An object whose line integrals are known exactly, in the conventions of docs/tomography.md. Voxels have a side of 1.</summary>
internal sealed record Balls(params (double X, double Y, double Z, double Radius, double Value)[] Items)
{
    /// <summary>For a grid of 64, with line integrals of up to about 1.3.</summary>
    public static Balls Usual { get; } = new((1.5, -1, 0, 24, 0.02), (9, 7, 2, 7, 0.025), (-9, -5, -3, 5, -0.015), (3, -14, 1, 3, 0.03));

    public static double[] Spread(int views, double range) => [.. Enumerable.Range(0, views).Select(view => range * view / views)];

    /// <summary>
    /// As [view, row, detector], each the mean over its detector. The pitch is 1 at the axis. With no source they are slices.
    /// </summary>
    public double[] Project(
        double[] degrees, int detectors, double? center = null, int rows = 1, double source = 0, double? centerRow = null)
    {
        double[] data = new double[degrees.Length * rows * detectors], across = [-1 / 3.0, 0, 1 / 3.0];
        double[] down = source > 0 && rows > 1 ? across : [0];
        for (int i = 0; i < data.Length; i++)
        {
            var (sin, cos) = double.SinCosPi(degrees[i / detectors / rows] / 180);
            double t = i % detectors - (center ?? (detectors - 1) / 2.0), height = (rows - 1) / 2.0 - i / detectors % rows;
            double level = (rows - 1) / 2.0 - centerRow ?? 0;
            foreach (var (u, z) in across.SelectMany(a => down.Select(b => (t + a, height + b))))
            {
                var (along, back, up) = source > 0 ? (u, source, z - level) : (0, 1, 0);
                data[i] += Integral(
                    (u * cos, u * sin, z), (along * cos - back * sin, along * sin + back * cos, up)) / (across.Length * down.Length);
            }
        }

        return data;
    }

    /// <summary>As [slice, row, column], each the mean over its voxel.</summary>
    public double[] Volume(int size, int slices = 1)
    {
        double[] volume = new double[slices * size * size], across = [-1 / 3.0, 0, 1 / 3.0], down = slices > 1 ? across : [0];
        (double X, double Y, double Z)[] points = [.. across.SelectMany(x => across.SelectMany(y => down.Select(z => (x, y, z))))];
        for (int i = 0; i < volume.Length; i++)
        {
            double x = i % size - (size - 1) / 2.0, y = (size - 1) / 2.0 - i / size % size, z = (slices - 1) / 2.0 - i / size / size;
            foreach (var ball in Items)
            {
                foreach (var point in points)
                {
                    var (a, b, c) = (x + point.X - ball.X, y + point.Y - ball.Y, z + point.Z - ball.Z);
                    volume[i] += a * a + b * b + c * c < ball.Radius * ball.Radius ? ball.Value / points.Length : 0;
                }
            }
        }

        return volume;
    }

    /// <summary>The relative error of an image or a volume, within the circle that it holds.</summary>
    public double ErrorOf(ReadOnlySpan<double> image, int size)
    {
        double[] truth = Volume(size, image.Length / size / size), found = image.ToArray();
        int[] inside = [.. Enumerable.Range(0, truth.Length)
            .Where(i => double.Hypot(i % size - (size - 1) / 2.0, i / size % size - (size - 1) / 2.0) < size / 2.0 - 1)];
        return Numbers.Distance(Array.ConvertAll(inside, i => truth[i]), Array.ConvertAll(inside, i => found[i]));
    }

    private double Integral((double X, double Y, double Z) point, (double X, double Y, double Z) ray)
    {
        double sum = 0, norm = ray.X * ray.X + ray.Y * ray.Y + ray.Z * ray.Z;
        foreach (var ball in Items)
        {
            var (x, y, z) = (ball.X - point.X, ball.Y - point.Y, ball.Z - point.Z);
            double missSquared = x * x + y * y + z * z - Math.Pow(x * ray.X + y * ray.Y + z * ray.Z, 2) / norm;
            sum += 2 * ball.Value * Math.Sqrt(Math.Max(ball.Radius * ball.Radius - missSquared, 0));
        }

        return sum;
    }
}
