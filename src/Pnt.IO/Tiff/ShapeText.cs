using System.Text;
using System.Text.Json;

namespace Pnt.IO;

/// <summary>The JSON in which tifffile records an array's shape, and perhaps its axes and spacing.</summary>
internal static class ShapeText
{
    private const int MostAxes = 32;

    /// <summary>The pages alone, unless the description is such JSON and fits them.</summary>
    public static TiffStack Read(string description, TiffDirectory[] pages, Calibration tagged)
    {
        TiffStack stack = TiffStack.Of(pages) with { Metadata = new() { Calibration = tagged } };
        using JsonDocument? json = Parse(description);
        JsonElement? Field(string name, JsonValueKind kind) =>
            json is not null && json.RootElement.TryGetProperty(name, out JsonElement value) && value.ValueKind == kind ? value : null;
        if (Field("shape", JsonValueKind.Array) is not { } lengths || lengths.GetArrayLength() > MostAxes)
        {
            return stack;
        }

        int[] shape = [.. lengths.EnumerateArray().Select(length => Shapes.Axis(length.GetDouble()))];
        double count = Shapes.Count(shape) / TiffPage.Of(pages[0]).Length;

        // A truncated file has one directory for all its pages.
        bool fits = count == pages.Length || (Field("truncated", JsonValueKind.True) is not null && double.IsInteger(count) && count > 1);
        string? axes = Field("axes", JsonValueKind.String)?.GetString()?.ToUpperInvariant();
        bool isKnown = axes?.Distinct().Count("TZCYXS".Contains) == shape.Length && axes.Length == shape.Length &&
            axes.Contains("YX", StringComparison.Ordinal);
        return !fits ? stack : stack with
        {
            Shape = [Shapes.Axis(count)],
            SavedShape = shape,
            Metadata = new()
            {
                Axes = isKnown ? axes : null,
                Calibration = tagged with
                {
                    Z = Calibration.Size(Field("spacing", JsonValueKind.Number)?.GetDouble()),
                    Unit = tagged.Unit ?? Field("unit", JsonValueKind.String)?.GetString(),
                },
            },
        };
    }

    public static string Write(int[] shape, Metadata metadata)
    {
        StringBuilder text = new($"{{\"shape\": [{string.Join(", ", shape)}]");
        foreach (var (name, value) in new[] { ("axes", metadata.Axes), ("unit", metadata.Calibration.Unit), ("history", metadata.History) })
        {
            text.Append(value is null ? "" : $", \"{name}\": \"{JsonEncodedText.Encode(value)}\"");
        }

        return text.Append(metadata.Calibration.Z is { } step ? FormattableString.Invariant($", \"spacing\": {step}}}") : "}").ToString();
    }

    private static JsonDocument? Parse(string description)
    {
        try
        {
            return description.StartsWith('{') ? JsonDocument.Parse(description) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
