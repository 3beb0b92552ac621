using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Pnt.Cli;

/// <summary>A line plot with labelled axes, as SVG.</summary>
internal sealed partial record Chart(string XLabel, string YLabel)
{
    private const int Width = 520;
    private const int Height = 330;
    private const int MostMarkers = 45;

    // Okabe and Ito's colours, which readers with any colour vision can tell apart. Dashes separate curves that coincide.
    private static readonly string[] Colors =
    [
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#7A5195",
        "#777777",
        "#994F00",
        "#E66100",
    ];
    private static readonly LineStyle[] Dashes =
    [
        LineStyle.Solid,
        LineStyle.Solid,
        LineStyle.Solid,
        LineStyle.Dash,
        LineStyle.Solid,
        LineStyle.Dash,
    ];

    private static readonly OxyColor BandColor = OxyColor.Parse("#C4DFF0");

    public required IReadOnlyList<Curve> Curves { get; init; }

    /// <summary>An area to shade behind the curves.</summary>
    public (Curve Low, Curve High)? Band { get; init; }

    public bool IsLogarithmic { get; init; }

    public Figure ToFigure(string title, string caption = "") => new(title, caption, prefix => ToSvg()
        .Replace("id=\"", $"id=\"{prefix}", StringComparison.Ordinal)
        .Replace("url(#", $"url(#{prefix}", StringComparison.Ordinal)
        .Replace("<svg", $"<svg role=\"img\" aria-label=\"{Page.Escape(title)}\"", StringComparison.Ordinal));

    public string ToDocument() =>
        ToSvg()
            .Replace(
                "<svg",
                $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{Height}\"",
                StringComparison.Ordinal
            ) + "\n";

    [GeneratedRegex("^.*?<svg[^>]*>", RegexOptions.Singleline)]
    private static partial Regex Opening();

    // Coordinates to a tenth of a pixel make a far smaller file. A label's digits end at a tag, and are left alone.
    [GeneratedRegex(@"(?<=\d\.\d)\d+(?=[, ""])")]
    private static partial Regex FineDigits();

    private string ToSvg()
    {
        var model = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultFontSize = 14,
            PlotMargins = new(72, double.NaN, 12, 46),
        };
        if (Band is var (low, high))
        {
            var area = new AreaSeries { Title = low.Name, Color = BandColor, Fill = BandColor, StrokeThickness = 0 };
            area.Points.AddRange(low.Points.Select(point => new DataPoint(point.X, point.Y)));
            area.Points2.AddRange(high.Points.Select(point => new DataPoint(point.X, point.Y)));
            model.Series.Add(area);
        }

        foreach (var (index, curve) in Curves.Index())
        {
            model.Series.Add(ToSeries(curve, curve.Style ?? index));
        }

        double[] values =
        [
            .. model.Series.Cast<LineSeries>().SelectMany(series => series.Points).Select(point => point.Y).Where(double.IsFinite),
        ];
        Axis y = IsLogarithmic && values.Length > 0 && values.Max() > 10 * values.Min() ? new LogarithmicAxis() : new LinearAxis();
        model.Axes.Add(Styled(y, AxisPosition.Left, YLabel));

        // A long run must not squeeze the short ones into a corner.
        double[] ends = [.. Curves.Where(curve => curve.Points.Count > 0).Select(curve => curve.Points[^1].X)];
        bool isSpread = IsLogarithmic && ends.Length > 0 && ends.Max() > 5 * ends.Min();
        model.Axes.Add(Styled(isSpread ? new LogarithmicAxis() : new LinearAxis { MinimumMajorStep = 1 }, AxisPosition.Bottom, XLabel));
        if (model.Series.Count > 1)
        {
            model.Legends.Add(new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.TopLeft,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendSymbolLength = 26,
                LegendFontSize = 13,
                LegendPadding = 4,
                LegendLineSpacing = 4,
                LegendItemSpacing = 18,
            });
        }

        string svg = SvgExporter
            .ExportToString(model, Width, Height, isDocument: false, new TextMeasurer(), useVerticalTextAlignmentWorkaround: true)
            .Replace("\"Arial\"", "\"Arial, Helvetica, sans-serif\"", StringComparison.Ordinal);
        return FineDigits().Replace(Opening().Replace(svg, $"<svg viewBox=\"0 0 {Width} {Height}\">"), "");
    }

    private static Axis Styled(Axis axis, AxisPosition position, string title)
    {
        (axis.Position, axis.Title, axis.MinimumPadding, axis.MaximumPadding) = (position, title, 0.03, 0.03);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.MinorTickSize) = (LineStyle.Solid, OxyColor.Parse("#E4E7EC"), 0);
        (axis.IntervalLength, axis.AxisTitleDistance) = (position == AxisPosition.Left ? 30 : 60, 8);
        axis.LabelFormatter = value => Wording.Number(value, 6);
        return axis;
    }

    private LineSeries ToSeries(Curve curve, int style)
    {
        OxyColor color = curve.IsReference ? OxyColors.Black : OxyColor.Parse(Colors[style % Colors.Length]);
        var series = new LineSeries
        {
            Title = curve.Name,
            Color = color,
            LineStyle = curve.IsReference ? (style % 2 == 0 ? LineStyle.Dash : LineStyle.Dot) : Dashes[style % Dashes.Length],
            StrokeThickness = curve.IsReference ? 1.3 : 1.7,
            MarkerType =
                !curve.IsReference && curve.Points.Count <= MostMarkers && Curves.Count <= 2 || curve.Points.Count == 1
                    ? MarkerType.Circle
                    : MarkerType.None,
            MarkerFill = color,
            MarkerSize = 2.5,
        };
        series.Points.AddRange(
            curve.Points.Select(p => double.IsFinite(p.Y) && (!IsLogarithmic || p.Y > 0) ? new(p.X, p.Y) : DataPoint.Undefined));
        return series;
    }
}
