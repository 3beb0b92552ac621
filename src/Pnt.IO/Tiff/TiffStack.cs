namespace Pnt.IO;

/// <summary>Some pages of a TIFF file that form one array, and what its description says of them.</summary>
/// <param name="Pages">In the array's order.</param>
/// <param name="Shape">The axes along which the pages lie.</param>
/// <param name="Axes">A letter for each of those, or null if nothing says what they are.</param>
internal sealed record TiffStack(TiffDirectory[] Pages, int[] Shape, string? Axes)
{
    public Metadata Metadata { get; init; } = Metadata.None;

    /// <summary>The whole array's shape, if tifffile saved it. Its letters are then in the metadata.</summary>
    public int[]? SavedShape { get; init; }

    /// <summary>The coefficients of a polynomial that turns stored values into true ones, from the constant up.</summary>
    public double[] Curve { get; init; } = [];

    public string[] Notes { get; init; } = [];

    /// <summary>Pages with no description.</summary>
    public static TiffStack Of(TiffDirectory[] pages) => new(pages, pages.Length > 1 ? [pages.Length] : [], pages.Length > 1 ? null : "");

    /// <summary>Axes of length 1 are left out.</summary>
    public static TiffStack Of(TiffDirectory[] pages, IEnumerable<(char Letter, int Length)> axes)
    {
        (char Letter, int Length)[] kept = [.. axes.Where(axis => axis.Length > 1)];
        return new(pages, [.. kept.Select(axis => axis.Length)], string.Concat(kept.Select(axis => axis.Letter)));
    }
}
