using System.Globalization;
using System.Text.RegularExpressions;

namespace Pnt.IO;

/// <summary>ImageJ's description: lines of key=value, for a stack whose axes are time, depth and channel in that order.</summary>
internal static partial class ImageJText
{
    public const string Order = "TZCYX";

    private static readonly (char Letter, string Key)[] Axes = [('T', "frames"), ('Z', "slices"), ('C', "channels")];

    public static bool Matches(string description) => description.StartsWith("ImageJ", StringComparison.Ordinal);

    /// <summary>The calibration is that of the resolution tags, whose unit this may name.</summary>
    public static TiffStack Read(string description, TiffDirectory[] pages, Calibration tagged)
    {
        // The curves from a straight line to the fourth degree are numbered from 0. ImageJ stores signed 16-bit values by the first.
        const int LastPolynomial = 3, NoCurve = 20;
        Dictionary<string, string> keys = [];
        foreach (string[] pair in description.Split('\n').Select(line => line.Split('=', 2)).Where(pair => pair.Length == 2))
        {
            keys[pair[0]] = Escape().Replace(pair[1].Trim(), code => $"{(char)Convert.ToInt32(code.Groups[1].Value, 16)}");
        }

        double? Number(string key) => NumberText.TryParse(keys.GetValueOrDefault(key), out double value) ? value : null;
        string? unit = keys.GetValueOrDefault("unit");
        double Factor(string key) => Calibration.MicronsIn(keys.GetValueOrDefault(key)) / Calibration.MicronsIn(unit) ?? 1;

        TiffStack stack = TiffStack.Of(pages, Axes.Select(axis => (axis.Letter, Shapes.Axis(Number(axis.Key) ?? 1))));
        int images = Math.Max(Shapes.Axis(Number("images") ?? Shapes.Count(stack.Shape)), pages.Length);
        double curve = Number("cf") ?? NoCurve;
        return (Shapes.Count(stack.Shape) == images ? stack : new(pages, images > 1 ? [images] : [], null)) with
        {
            Metadata = new()
            {
                Dialect = TiffDialect.ImageJ,
                Calibration =
                    new(tagged.X, tagged.Y * Factor("yunit"), Calibration.Size(Number("spacing") * Factor("zunit")), unit ?? tagged.Unit),
                Interval = Calibration.Seconds(Number("finterval"), keys.GetValueOrDefault("tunit")),
            },
            Curve = curve is >= 0 and <= LastPolynomial ? [.. Enumerable.Range(0, (int)curve + 2).Select(i => Number($"c{i}") ?? 0)] : [],
            Notes = curve is > LastPolynomial and not NoCurve
                ? ["its values are as stored, without ImageJ's calibration curve. To apply that, convert it to 32 bits in ImageJ."]
                : [],
        };
    }

    /// <summary>For an array whose axes are in ImageJ's order.</summary>
    public static string Write(int[] shape, string axes, Metadata metadata)
    {
        (string Key, object? Value)[] lines =
        [
            ("ImageJ", "1.11a"),
            ("images", Shapes.Count(shape.AsSpan(..^2))),
            .. Axes.Reverse().Where(axis => axes.Contains(axis.Letter)).Select(
                axis => (axis.Key, shape[axes.IndexOf(axis.Letter)] as object)),
            ("hyperstack", shape.Length > 3 ? "true" : null),
            ("mode", axes.Contains('C') ? "composite" : null),
            ("unit", metadata.Calibration.Unit),
            ("spacing", metadata.Calibration.Z),
            ("finterval", metadata.Interval),
            ("history", metadata.History),
        ];
        static string Escaped(object? value) => string.Concat(
            Convert.ToString(value, CultureInfo.InvariantCulture)!.Select(
                c => c is < ' ' or > '~' or '\\' or '=' ? $"\\u{(int)c:X4}" : $"{c}"));
        return string.Concat(lines.Where(line => line.Value is not null).Select(line => $"{line.Key}={Escaped(line.Value)}\n"));
    }

    [GeneratedRegex(@"\\u([0-9A-Fa-f]{4})")]
    private static partial Regex Escape();
}
