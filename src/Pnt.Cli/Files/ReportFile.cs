using System.Text;

namespace Pnt.Cli;

internal static class ReportFile
{
    /// <summary>The path that --report gives, if any, once it is known to be writable.</summary>
    public static string? Checked(Arguments arguments)
    {
        if (arguments[CommonFlags.Report] is not { } path)
        {
            return null;
        }

        if (Path.GetExtension(path).ToLowerInvariant() is not (".html" or ".htm"))
        {
            throw arguments.Refuse(CommonFlags.Report, "a report is a web page. End its name in .html.");
        }

        AtomicFile.CheckWritable(path);
        return path;
    }

    public static string Write(string path, string text)
    {
        AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
        return path;
    }
}
