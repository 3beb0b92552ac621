namespace Pnt.IO;

/// <summary>The list of formats. A file is known by its content; its extension only sharpens the message when that fails.</summary>
internal static class Formats
{
    private const int SignatureLength = 2056;

    private static readonly FileFormat[] All =
    [
        new("NumPy", [".npy"], NpyFile.Matches)
        {
            Read = NpyFile.Read,
            Outline = NpyFile.Outline,
            Write = NpyFile.Write,
            Begin = (stream, shape, _, _) => NpyFile.Begin(stream, shape),
        },
        new("NumPy archive", [".npz"], NpzFile.Matches) { List = NpzFile.List },
        new("HDF5", [".h5", ".hdf5", ".hdf"], Hdf5File.Matches)
        {
            List = Hdf5File.List,
            Outline = Hdf5File.Outline,
            Write = Hdf5Writer.Write,
            Begin = (stream, shape, _, _) => Hdf5Writer.Begin(stream, shape),
        },
        new("MATLAB", [".mat"], Mat5File.Matches)
        {
            List = Mat5File.List,
            Write = Mat5Writer.Write,
            Objection = Mat5Writer.Objection,
        },
        new("Matrix Market", [".mtx", ".mm"], MatrixMarketFile.Matches) { Read = MatrixMarketFile.Read },
        new("FITS", [".fits", ".fit", ".fts"], FitsFile.Matches) { List = FitsFile.List, Write = FitsWriter.Write },
        new("PNG", [".png"], PngFile.Matches)
        {
            Read = PngFile.Read,
            Write = PngFile.Write,
            Objection = PngFile.Objection,
        },
        new("JPEG", [".jpg", ".jpeg"], JpegFile.Matches) { Read = JpegFile.Read },
        new("BMP", [".bmp"], BmpFile.Matches) { Read = BmpFile.Read },
        new("PGM or PPM", [".pgm", ".ppm"], PnmFile.Matches) { Read = PnmFile.Read },
        new("classic netCDF", [], start => start is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..])
        {
            List = _ => throw Faults.Refused("it is classic netCDF, and only netCDF-4 can be read. Convert it: nccopy -k nc4 IN OUT"),
        },
        new("TIFF", [".tif", ".tiff"], TiffFile.Matches)
        {
            Read = TiffFile.Read,
            Outline = TiffFile.Outline,
            TakesName = true,
            Write = TiffWriter.Write,
            Begin = TiffWriter.Begin,
            Objection = TiffWriter.Objection,
        },
        new("MRC", [".mrc", ".mrcs"], MrcFile.Matches)
        {
            Read = MrcFile.Read,
            Outline = MrcFile.Outline,
            Write = MrcFile.Write,
            Objection = MrcFile.Objection,
        },
        new("MATLAB 4", [], Mat4File.Matches) { List = Mat4File.List },
        new("text", [".csv", ".txt", ".tsv", ".dat"], null)
        {
            Read = TextFile.Read,
            TakesName = true,
            Write = CsvWriter.Write,
            Objection = CsvWriter.Objection,
        },
    ];

    public static DataArray Read(Source source, string path)
    {
        FileFormat format = Detect(source, path);
        if (format.List is not null)
        {
            return Variable.Pick(format.List(source), source.Name).Read();
        }

        return source.Name is null || format.TakesName
            ? format.Read!(source)
            : throw Faults.Refused(
                $"it holds a single array, and no part named {Faults.Quote(source.Name)}. Leave out the colon and the name.");
    }

    public static IReadOnlyList<Variable> List(Source source, string path) => Detect(source, path).List?.Invoke(source) ?? [];

    public static ArrayOutline? Outline(Source source, string path) => Detect(source, path).Outline(source);

    public static FileFormat ForWriting(string path) => ByExtension(path) is { Write: not null } format
        ? format
        : throw Faults.Refused(
            "the extension picks the format, and this one cannot be written. " +
            $"Use one of {string.Join(", ", All.Where(f => f.Write is not null).Select(f => f.Extensions[0]))}.");

    private static FileFormat Detect(Source source, string path)
    {
        byte[] start = Start(source.Stream);
        if (start is [0x1F, 0x8B, ..])
        {
            source.Replace(Streams.Gunzip(source.Stream, source.Options));
            start = Start(source.Stream);
        }

        // What comes before an HDF5 file's own start can be anything, and of any length.
        start = UserBlockStream.LengthIn(source.Stream) > 0 ? Hdf5File.Signature.ToArray() : start;
        return Array.Find(All, format => format.Matches?.Invoke(start) == true) ?? (ByExtension(path) is { Matches: not null } named
            ? throw Faults.Refused($"it does not start as a {named.Name} file does. It may be truncated or misnamed; save it again.")
            : All[^1]);
    }

    private static byte[] Start(Stream stream)
    {
        byte[] start = stream.ReadBytes((int)Math.Min(stream.Length, SignatureLength));
        stream.Position = 0;
        return start.Length > 0 ? start : throw Faults.Refused("the file is empty. Save or copy it again.");
    }

    private static FileFormat? ByExtension(string path) =>
        Array.Find(All, format => format.Extensions.Contains(Path.GetExtension(path).ToLowerInvariant()));
}
