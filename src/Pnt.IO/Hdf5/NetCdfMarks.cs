using PureHDF;

namespace Pnt.IO;

/// <summary>The attributes by which netCDF and the CF conventions pack values and mark those that are missing.</summary>
internal static class NetCdfMarks
{
    private const string Renamed = "_nc4_non_coord_";

    /// <summary>A variable that has the name of a dimension is stored under another.</summary>
    public static string VariableName(string link) => link.StartsWith(Renamed, StringComparison.Ordinal) ? link[Renamed.Length..] : link;

    /// <summary>Whether a dataset only stands for an axis's length, and has no values.</summary>
    public static bool IsBareDimension(IH5Dataset dataset) =>
        dataset.Text("NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) == true;

    /// <summary>The array that some stored values stand for. They are overwritten.</summary>
    public static DenseArray Apply(IH5Dataset dataset, int[] shape, double[] values)
    {
        NumberType type = Hdf5Type.Of(dataset.Type)!.Stored;
        double[] range = dataset.Numbers("valid_range"), fills = dataset.Numbers("_FillValue");

        // netCDF fills what was never written with a mark of its own, unless the values are bytes.
        bool hasOwnFill = fills.Length == 0 && type.Size > 1 && dataset.AttributeExists("_Netcdf4Coordinates");
        double[] marks = [.. hasOwnFill && Hdf5Values.FillOf(dataset) is { } fill ? [fill] : fills, .. dataset.Numbers("missing_value")];
        double scale = dataset.Numbers("scale_factor").FirstOrDefault(1), offset = dataset.Numbers("add_offset").FirstOrDefault(0);
        double wrap = type.Kind == 'i' && dataset.Text("_Unsigned")?.ToUpperInvariant() == "TRUE" ? Math.Pow(2, 8 * type.Size) : 0;
        double Meant(double stored) => stored < 0 && double.IsFinite(stored) ? stored + wrap : stored;
        double low = Meant(range is [double least, _] ? least : dataset.Numbers("valid_min").FirstOrDefault(double.NegativeInfinity));
        double high = Meant(range is [_, double most] ? most : dataset.Numbers("valid_max").FirstOrDefault(double.PositiveInfinity));
        marks = type is { Kind: 'f', Size: sizeof(float) } ? Array.ConvertAll(marks, mark => (double)(float)mark) : marks;
        bool isScaled = (scale, offset) != (1, 0), isMarked = marks.Length > 0 || double.IsFinite(low) || double.IsFinite(high);
        for (int i = 0; i < values.Length && (isScaled || isMarked || wrap > 0); i++)
        {
            double value = Meant(values[i]);
            values[i] = marks.Contains(values[i]) || value < low || value > high ? double.NaN : value * scale + offset;
        }

        return new(shape, values)
        {
            IntegerDepth = isScaled ? 0 : type.IntegerDepth,
            Notes = isScaled ? ["its scale_factor and add_offset are applied."] : [],
        };
    }
}
