using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace Pnt.IO;

/// <summary>The files of a folder or of a pattern, in natural order: view2 comes before view10.</summary>
internal static partial class FileSeries
{
    // Wider than any number in a file's name.
    private const int Digits = 30;

    // The logs and tables that scanners leave beside their views are passed over.
    private static readonly string[] ViewExtensions = [".tif", ".tiff", ".png", ".jpg", ".jpeg", ".fits", ".fit", ".fts", ".npy"];

    /// <summary>Null if the location is neither. A pattern has * or ? in its last part.</summary>
    public static string[]? Find(string location)
    {
        bool isFolder = Directory.Exists(location);
        if (!isFolder && (File.Exists(location) || !Path.GetFileName(location.AsSpan()).ContainsAny('*', '?')))
        {
            return null;
        }

        return ArrayFile.Explained(location, () =>
        {
            string folder = isFolder ? location : Path.GetDirectoryName(location) is { Length: > 0 } parent ? parent : ".";
            bool IsWanted(string path) => !Path.GetFileName(path).StartsWith('.') && (isFolder
                ? ViewExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                : FileSystemName.MatchesSimpleExpression(Path.GetFileName(location), Path.GetFileName(path), ignoreCase: false));
            string[] files = Directory.Exists(folder)
                ? [.. Directory.EnumerateFiles(folder).Where(IsWanted).OrderBy(Key, StringComparer.Ordinal)]
                : [];
            if (files.Length == 0)
            {
                throw Faults.Refused(isFolder ? "this folder has no pictures. Check the path." : "no file matches it. Check the path.");
            }

            return isFolder ? OneSeries(location, files) : files;
        });
    }

    /// <summary>Flats, darks and previews often lie among the views, and would pass for them.</summary>
    private static string[] OneSeries(string folder, string[] files)
    {
        var series =
            files.GroupBy(file => Number().Replace(Path.GetFileName(file), "*")).OrderByDescending(group => group.Count()).ToArray();
        return series.Length == 1 ? files : throw Faults.Refused(
            $"its pictures are of {series.Length} kinds, such as {Path.GetFileName(series[0].First())} and " +
            $"{Path.GetFileName(series[1].First())}. Pick one with a pattern in quotes, as in \"{Path.Combine(folder, series[0].Key)}\".");
    }

    private static string Key(string path) => Number().Replace(Path.GetFileName(path), number =>
    {
        string[] parts = number.Value.Split('.');
        return parts[0].PadLeft(Digits, '0') + (parts.Length > 1 ? parts[1] : "").PadRight(Digits, '0');
    });

    [GeneratedRegex("[0-9]+(?:\\.[0-9]+)?")]
    private static partial Regex Number();
}
