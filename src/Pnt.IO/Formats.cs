namespace Pnt.IO;

/// <summary>The list of formats. A file is known by its content; its extension only sharpens the message when that fails.</summary>
internal static class Formats
{
    private const int SignatureLength = 1024;

    private static readonly FileFormat[] All =
    [
        new("NumPy", [".npy"], NpyFile.Matches, NpyFile.Read) { Write = NpyFile.Write },
        new("NumPy archive", [".npz"], NpzFile.Matches, NpzFile.Read),
        new("Matrix Market", [".mtx", ".mm"], MatrixMarketFile.Matches, MatrixMarketFile.Read),
        new("PNG", [".png"], PngFile.Matches, PngFile.Read) { Write = PngFile.Write, Objection = PngFile.Objection },
        new("text", [".csv", ".txt", ".tsv", ".dat"], null, TextFile.Read),
    ];

    public static DataArray Read(Source source, string path)
    {
        Span<byte> start = stackalloc byte[SignatureLength];
        start = start[..source.Stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        source.Stream.Position = 0;
        if (start.IsEmpty)
        {
            throw Faults.Refused("the file is empty. Save or copy it again.");
        }

        foreach (FileFormat format in All)
        {
            if (format.Matches?.Invoke(start) == true)
            {
                return format.Read(source);
            }
        }

        return ByExtension(path) is { Matches: not null } named
            ? throw Faults.Refused($"it does not start as a {named.Name} file does. It may be truncated or misnamed; save it again.")
            : All[^1].Read(source);
    }

    public static FileFormat ForWriting(string path) => ByExtension(path) is { Write: not null } format
        ? format
        : throw Faults.Refused(
            "the extension picks the format, and this one cannot be written. " +
            $"Use one of {string.Join(", ", All.Where(f => f.Write is not null).Select(f => f.Extensions[0]))}.");

    private static FileFormat? ByExtension(string path) =>
        Array.Find(All, format => format.Extensions.Contains(Path.GetExtension(path).ToLowerInvariant()));
}
