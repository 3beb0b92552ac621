using System.Xml;
using System.Xml.Linq;

namespace Pnt.IO;

/// <summary>The XML of an OME-TIFF, by the schema of 2016. It can describe several images, and planes that lie in other files.</summary>
internal static class OmeText
{
    private const string Schema = "http://www.openmicroscopy.org/Schemas/OME/2016-06";

    public static bool Matches(string description) => description.AsSpan().TrimEnd().EndsWith("OME>");

    /// <summary>The images that have planes among these pages.</summary>
    public static TiffStack[] Read(string description, TiffDirectory[] pages)
    {
        using var reader = XmlReader.Create(new StringReader(description.TrimStart()), new() { DtdProcessing = DtdProcessing.Prohibit });
        XElement root = XElement.Load(reader);
        string? own = (string?)root.Attribute("UUID") ?? Named(root.Descendants(), "UUID").FirstOrDefault()?.Value;
        return [.. Named(root.Descendants(), "Pixels").Take(pages.Length).Select(pixels => Read(pixels, own, pages)).OfType<TiffStack>()];
    }

    /// <summary>For an array whose axes end in YX, or in YXS for colour.</summary>
    public static string Write(int[] shape, string axes, Metadata metadata)
    {
        XNamespace ome = Schema;
        int SizeOf(char letter) => axes.Contains(letter) ? shape[axes.IndexOf(letter)] : 1;
        static string Legal(string text) => string.Concat(text.Select(c => XmlConvert.IsXmlChar(c) ? c : '?'));
        var (x, y, z, unit) = metadata.Calibration;
        (string Letter, double? Size)[] sizes = [("X", x), ("Y", y), ("Z", z)];
        XElement pixels = new(
            ome + "Pixels",
            new XAttribute("ID", "Pixels:0"),
            new XAttribute("DimensionOrder", string.Concat(axes.TrimEnd('S').Reverse().Union("CZT"))),
            new XAttribute("Type", "float"),
            "XYZCT".Select(letter => new XAttribute($"Size{letter}", SizeOf(letter) * (letter == 'C' ? SizeOf('S') : 1))),
            sizes.Where(axis => axis.Size is not null).Select(axis => new XAttribute[]
            {
                new($"PhysicalSize{axis.Letter}", axis.Size!),
                new($"PhysicalSize{axis.Letter}Unit", Legal(unit ?? Calibration.Micron)),
            }),
            metadata.Interval is { } seconds ? new XAttribute("TimeIncrement", seconds) : null,
            Enumerable.Range(0, SizeOf('C')).Select(channel => new XElement(
                ome + "Channel",
                new XAttribute("ID", $"Channel:0:{channel}"),
                new XAttribute("SamplesPerPixel", SizeOf('S')),
                metadata.ChannelNames.ElementAtOrDefault(channel) is [_, ..] name ? new XAttribute("Name", name) : null)),
            new XElement(
                ome + "TiffData", new XAttribute("IFD", 0), new XAttribute("PlaneCount", SizeOf('Z') * SizeOf('C') * SizeOf('T'))));
        XElement? history = metadata.History is { } line ? new(ome + "Description", Legal(line)) : null;
        XElement root = new(ome + "OME", new XElement(ome + "Image", new XAttribute("ID", "Image:0"), history, pixels));
        return $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>{root.ToString(SaveOptions.DisableFormatting)}";
    }

    private static IEnumerable<XElement> Named(IEnumerable<XElement> elements, string name) =>
        elements.Where(element => element.Name.LocalName == name);

    private static double? Number(XElement element, string name) =>
        NumberText.TryParse((string?)element.Attribute(name), out double value) ? value : null;

    private static TiffStack? Read(XElement pixels, string? own, TiffDirectory[] pages)
    {
        // The order is written with the fastest axis first.
        char[] letters = [.. ((string?)pixels.Attribute("DimensionOrder") ?? "").Reverse().Union("TZC").Where("TZC".Contains)];
        XElement[] channels = [.. Named(pixels.Elements(), "Channel")];
        double samples = channels is [var first, ..] ? Number(first, "SamplesPerPixel") ?? 1 : TiffPage.Of(pages[0]).Samples;
        int[] sizes = [.. letters.Select(
            letter => Shapes.Axis(Math.Ceiling((Number(pixels, $"Size{letter}") ?? 1) / (letter == 'C' ? samples : 1))))];
        SortedDictionary<long, TiffDirectory> planes = PlanesOf(pixels, own, letters, sizes, pages);
        if (planes.Count == 0)
        {
            return null;
        }

        long[] strides = [(long)sizes[1] * sizes[2], sizes[2], 1];
        int[] lengths = [.. sizes.Select((size, axis) => planes.Keys.Select(plane => plane / strides[axis] % size).Distinct().Count())];
        bool isWhole = lengths.SequenceEqual(sizes), hasOthers = Named(pixels.Descendants(), "UUID").Any(file => file.Value != own);
        if (Shapes.Count(lengths) != planes.Count || !(isWhole || hasOthers))
        {
            throw Faults.Truncated($"it describes {Shapes.Count(sizes):N0} planes, but has {planes.Count:N0}");
        }

        string UnitOf(char letter) => (string?)pixels.Attribute($"PhysicalSize{letter}Unit") ?? Calibration.Micron;
        double? SizeOf(char letter) => Calibration.Size(
            Number(pixels, $"PhysicalSize{letter}") * (Calibration.MicronsIn(UnitOf(letter)) / Calibration.MicronsIn(UnitOf('X')) ?? 1));
        return TiffStack.Of([.. planes.Values], letters.Zip(lengths)) with
        {
            Metadata = new()
            {
                Dialect = TiffDialect.Ome,
                Calibration = new(SizeOf('X'), SizeOf('Y'), SizeOf('Z'), UnitOf('X')),
                Interval = Calibration.Seconds(Number(pixels, "TimeIncrement"), (string?)pixels.Attribute("TimeIncrementUnit")),
                ChannelNames = isWhole ? [.. channels.Select(channel => (string?)channel.Attribute("Name") ?? "")] : [],
            },
            Notes = isWhole
                ? []
                : [$"it holds {planes.Count:N0} of the {Shapes.Count(sizes):N0} planes of a set of files, and only those are read."],
        };
    }

    /// <summary>The page of each plane that this file has, by the plane's place in the whole image.</summary>
    private static SortedDictionary<long, TiffDirectory> PlanesOf(
        XElement pixels, string? own, char[] letters, int[] sizes, TiffDirectory[] pages)
    {
        SortedDictionary<long, TiffDirectory> planes = [];
        XElement[] runs = [.. Named(pixels.Elements(), "TiffData").DefaultIfEmpty(new("TiffData"))];
        double total = Shapes.Count(sizes), claimed = 0;
        foreach (XElement run in runs.Where(run => Named(run.Elements(), "UUID").All(file => file.Value == own)))
        {
            double start =
                letters.Zip(sizes).Aggregate(0.0, (index, axis) => index * axis.Second + (Number(run, $"First{axis.First}") ?? 0));
            int page = Shapes.Axis(Number(run, "IFD") ?? 0);
            double count = Number(run, "PlaneCount") ?? (run.Attribute("IFD") is null ? pages.Length : 1);
            for (int i = 0; i < count && page < pages.Length - i && start + i < total; i++)
            {
                planes[(long)start + i] = ++claimed <= pages.Length ? pages[page + i] : throw Faults.Damaged("its planes share pages");
            }
        }

        return planes;
    }
}
