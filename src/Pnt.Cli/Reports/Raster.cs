namespace Pnt.Cli;

/// <summary>An image for a report: one or three planes of equal shape, averaged down to a size that a page can carry.</summary>
internal sealed class Raster
{
    private const int LongestSide = 720;

    private static readonly double[] Negative = [33, 102, 172];
    private static readonly double[] Positive = [178, 24, 43];

    private readonly int _rows;
    private readonly int _columns;
    private readonly double[][] _planes;

    /// <summary>A volume is shown by its middle plane. Noise is picked rather than averaged, which would hide its size.</summary>
    public Raster(int[] shape, IEnumerable<ReadOnlyMemory<double>> planes, bool isNoise = false)
    {
        var (height, width) = (shape[^2], shape[^1]);
        int factor = (Math.Max(height, width) + LongestSide - 1) / LongestSide;
        int window = isNoise ? 1 : factor;
        (_rows, _columns) = (Math.Max(1, height / factor), Math.Max(1, width / factor));
        _planes = [.. planes.Select(values =>
        {
            ReadOnlySpan<double> plane = values.Span.Slice(values.Length / (height * width) / 2 * height * width, height * width);
            double[] small = new double[_rows * _columns];
            for (int i = 0; i < small.Length; i++)
            {
                for (int j = 0; j < window * window; j++)
                {
                    var (row, column) = (i / _columns * factor + j / window, i % _columns * factor + j % window);
                    small[i] += plane[Math.Min(row, height - 1) * width + Math.Min(column, width - 1)] / (window * window);
                }
            }

            return small;
        })];
    }

    public (double Low, double High) Range
    {
        get
        {
            double[] finite = [.. _planes.SelectMany(plane => plane).Where(double.IsFinite).DefaultIfEmpty(0)];
            return (finite.Min(), finite.Max());
        }
    }

    /// <summary>From black to white over a range.</summary>
    public Figure ToFigure(string title, string caption, (double Low, double High) range) =>
        Draw(title, caption, range, "#000, #fff", _planes.Length, (pixel, channel) =>
            255 * (_planes[channel][pixel] - range.Low) / (range.High - range.Low));

    /// <summary>From blue through white to red, about zero.</summary>
    public Figure ToSignedFigure(string title, string caption, double limit) =>
        Draw(
            title,
            caption,
            (-limit, limit),
            $"rgb({string.Join(',', Negative)}), #fff, rgb({string.Join(',', Positive)})",
            3,
            (pixel, channel) =>
        {
            double value = _planes[0][pixel];
            return double.Lerp(255, (value < 0 ? Negative : Positive)[channel], Math.Min(1, Math.Abs(value) / limit));
        });

    private Figure Draw(
        string title,
        string caption,
        (double Low, double High) range,
        string gradient,
        int channels,
        Func<int, int, double> level)
    {
        double[] levels = [.. Enumerable.Range(0, _rows * _columns * channels).Select(i => level(i / channels, i % channels))];
        using var png = new MemoryStream();
        ArrayFile.Write(png, ".png", new(channels == 1 ? [_rows, _columns] : [_rows, _columns, 3], levels) { IntegerDepth = 8 });
        string markup = $"<img alt=\"{Page.Escape(title)}\" src=\"data:image/png;base64,{Convert.ToBase64String(png.ToArray())}\">" +
            $"<div class=\"scale\">{Wording.Number(range.Low, 3)}<i style=\"background: linear-gradient(90deg, {gradient})\"></i>" +
            $"{Wording.Number(range.High, 3)}</div>";
        return new(title, caption, _ => markup);
    }
}
