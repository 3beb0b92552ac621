namespace Pnt.IO;

/// <summary>Finds the stacks in a TIFF file. The descriptions that OME, ImageJ and tifffile leave give them their axes.</summary>
internal static class TiffFile
{
    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    /// <summary>If there are several stacks, one must be picked by its number.</summary>
    public static DataArray Read(Source source) => Faults.Contained("TIFF", () =>
    {
        Variable[] variables =
            [.. ImagesOf(source).Select((image, index) => new Variable($"{index}", image.Shape, () => image.Read(source)))];
        return Variable.Pick(variables, source.Name).Read();
    });

    public static ArrayOutline? Outline(Source source) => Faults.Contained("TIFF", () =>
        source.Name is null && ImagesOf(source) is [{ IsPlainStack: true } only] ? new ArrayOutline(only.Shape) : null);

    private static TiffImage[] ImagesOf(Source source) =>
        [.. StacksOf([.. TiffDirectory.ReadAll(source.Stream, source.Options)]).Select(stack => new TiffImage(stack))];

    private static IEnumerable<TiffStack> StacksOf(TiffDirectory[] all)
    {
        string description = all[0].Text(Tag.Description);
        if (OmeText.Matches(description) && OmeText.Read(description, all) is [_, ..] images)
        {
            return images;
        }

        List<TiffDirectory[]> runs = RunsOf(FullPages(all));
        return ImageJText.Matches(description) && runs is [var only]
            ? [ImageJText.Read(description, only, CalibrationOf(only[0]))]
            : runs.Select(pages => ShapeText.Read(pages[0].Text(Tag.Description), pages, CalibrationOf(pages[0])));
    }

    /// <summary>Thumbnails and masks are left out. A camera's file may begin with a thumbnail, from which the picture hangs.</summary>
    private static TiffDirectory[] FullPages(TiffDirectory[] all)
    {
        const int Reduced = 1, Mask = 4;
        static bool IsFull(TiffDirectory page) => (page.Integer(Tag.SubfileType, 0) & (Reduced | Mask)) == 0;
        TiffDirectory[] full = Array.FindAll(all, IsFull);
        full = full.Length > 0 ? full : [.. all.SelectMany(page => page.Children().Where(IsFull).Take(1))];
        return full.Length > 0 ? full : all;
    }

    /// <summary>Neighbours of one size and type.</summary>
    private static List<TiffDirectory[]> RunsOf(TiffDirectory[] pages)
    {
        TiffPage[] kinds = Array.ConvertAll(pages, TiffPage.Of);
        List<TiffDirectory[]> runs = [];
        for (int start = 0, end = 1; end <= pages.Length; end++)
        {
            if (end == pages.Length || kinds[end] != kinds[start])
            {
                runs.Add(pages[start..end]);
                start = end;
            }
        }

        return runs;
    }

    private static Calibration CalibrationOf(TiffDirectory page)
    {
        const int Inch = 2, Centimetre = 3;
        double? x = Calibration.Size(1 / page.Fraction(Tag.XResolution)), y = Calibration.Size(1 / page.Fraction(Tag.YResolution));
        string? unit = page.Integer(Tag.ResolutionUnit, Inch) switch { Inch => Calibration.Inch, Centimetre => "cm", _ => null };
        return x is null ? Calibration.None : new(x, y ?? x, null, unit);
    }
}
