using System.Text.RegularExpressions;
using BitMiracle.LibTiff.Classic;

namespace Pnt.IO;

/// <summary>TIFF pictures and stacks. The descriptions that ImageJ and tifffile leave give a stack its axes.</summary>
internal static partial class TiffFile
{
    // Fax coding can shrink a blank page this much; no other can.
    private const double MostPixelsPerByte = 1e5;

    public static bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'I', (byte)'I', 42 or 43, 0, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..];

    public static DataArray Read(Source source) => Faults.Contained("TIFF", () =>
    {
        TiffDirectories.Check(source.Stream);
        using Tiff tiff = TiffSession.Open(new StrictStream(source.Stream), "r");
        TiffPage page = TiffPage.Of(tiff);
        string description = tiff.GetField(TiffTag.IMAGEDESCRIPTION)?[0].ToString() ?? "";
        double[]? palette =
            page.Photometric == Photometric.PALETTE && !description.StartsWith("ImageJ", StringComparison.Ordinal)
                ? Palette(tiff)
                : null;
        int claimed = ImageJCount(description, "images");
        (double[] values, int count) =
            claimed > 1 && tiff.LastDirectory()
                ? (ReadContiguous(tiff, page, claimed, source), claimed)
                : ReadPages(tiff, page, source);
        if (count < claimed)
        {
            throw Faults.Truncated($"it describes {claimed} images, but has {count}");
        }

        int[] axes =
        [
            .. ((string[])["frames", "slices", "channels"])
                    .Select(axis => ImageJCount(description, axis))
                    .Where(length => length > 1),
            ];
        int[] stack = Shapes.Count(axes) == count ? axes : [count];
        if (palette is not null)
        {
            source.Options.Admit([values.Length, Channels.Color]);
            return Channels.WithoutAlpha(
                [.. stack, page.Height, page.Width],
                Channels.Color,
                [.. values.SelectMany(index => palette.AsSpan(3 * (int)index, 3).ToArray())],
                8);
        }

        DenseArray array = Arrange(values, stack, page, description);
        array.Notes =
            page.Photometric == Photometric.MINISWHITE
                ? [.. array.Notes, "its values are as stored, although it shows 0 as white."]
                : array.Notes;
        return array;
    });

    private static DenseArray Arrange(double[] values, int[] stack, TiffPage page, string description)
    {
        // tifffile stores a stack of three or four frames as colour planes, and says so only here.
        int[] saved = [.. SavedShape().Match(description).Groups[1].Captures.Select(length => int.Parse(length.Value, null))];
        bool isSaved = saved.Length > 0 && Shapes.Count(saved) == values.Length;
        bool isPicture =
            page.Photometric == Photometric.RGB
                ? page.Samples is 3 or 4 && !(isSaved && page.IsPlanar)
                : page.Samples == 2 && !isSaved && !page.IsPlanar;
        if (!isPicture)
        {
            int[] samples = page.Samples > 1 ? [page.Samples] : [];
            int[] shape = page.IsPlanar ? [.. stack, .. samples, page.Height, page.Width] : [.. stack, page.Height, page.Width, .. samples];
            return new(isSaved ? saved : shape, values) { IntegerDepth = page.Type.IntegerDepth };
        }

        for (int start = 0, length = (int)page.Length; start < values.Length && page.IsPlanar; start += length)
        {
            Shapes.ReverseAxes(values.AsMemory(start, length), [page.Samples, length / page.Samples]).CopyTo(values.AsMemory(start));
        }

        return Channels.WithoutAlpha([.. stack, page.Height, page.Width], page.Samples, values, page.Type.IntegerDepth);
    }

    private static (double[] Values, int Count) ReadPages(Tiff tiff, TiffPage page, Source source)
    {
        List<double[]> pages = [];
        for (
            bool hasMore = true;
            hasMore;
            hasMore = !tiff.LastDirectory() && (tiff.ReadDirectory() ? true : throw Faults.Truncated("a page is missing")))
        {
            if (pages.Count > 0 && (tiff.GetField(TiffTag.SUBFILETYPE)?[0].ToInt() & (int)FileType.REDUCEDIMAGE) > 0)
            {
                continue;
            }

            if (TiffPage.Of(tiff) != page)
            {
                throw Faults.Refused($"page {pages.Count} differs from the first in size or type, so they are no stack. Save them apart.");
            }

            if ((pages.Count + 1) * page.Length > MostPixelsPerByte * source.Stream.Length)
            {
                throw Faults.Truncated($"it claims {page.Height}×{page.Width} pixels in {source.Stream.Length:N0} bytes");
            }

            source.Options.Admit([pages.Count + 1, page.Height, page.Width, page.Samples]);
            pages.Add(HugePages.Array<double>((int)page.Length));
            page.Read(tiff, pages[^1], source.Options);
        }

        double[] values = pages.Count == 1 ? pages[0] : HugePages.Array<double>(pages.Count * pages[0].Length);
        foreach (var (index, pixels) in pages.Index())
        {
            pixels.CopyTo(values, index * pixels.Length);
        }

        return (values, pages.Count);
    }

    /// <summary>ImageJ gives a large stack a single directory, with all the images one after another.</summary>
    private static double[] ReadContiguous(Tiff tiff, TiffPage page, int count, Source source)
    {
        if (tiff.GetFieldDefaulted(TiffTag.COMPRESSION)[0].ToInt() != (int)Compression.NONE || page.Bits % 8 != 0 || tiff.IsTiled())
        {
            throw Faults.Truncated($"it describes {count} images, but has one");
        }

        NumberType type = page.Type with { IsBigEndian = tiff.IsBigEndian() };
        source.Stream.Position = tiff.GetField(TiffTag.STRIPOFFSETS)[0].TolongArray()[0];
        type.RequireRoom(count * page.Length, source.Stream.Length - source.Stream.Position);
        return type.ReadDoubles(source.Stream, source.Options.Admit([count, page.Height, page.Width, page.Samples]));
    }

    /// <summary>Red, green and blue of each index in turn, at 8 bits.</summary>
    private static double[] Palette(Tiff tiff)
    {
        short[][] maps = [.. tiff.GetField(TiffTag.COLORMAP).Select(map => map.ToShortArray())];
        return [.. Enumerable.Range(0, 3 * maps[0].Length).Select(i => (double)((ushort)maps[i % 3][i / 3] >> 8))];
    }

    private static int ImageJCount(string description, string key) =>
        description.StartsWith("ImageJ", StringComparison.Ordinal)
            ? description
                .Split('\n')
                .Select(line => line.Split('=') is [var name, var text] && name == key && int.TryParse(text, out int count) ? count : 0)
                .Max()
            : 0;

    [GeneratedRegex("""^\{"shape": \[(?:([0-9]{1,9})(?:, |\]))+""")]
    private static partial Regex SavedShape();
}
