namespace Pnt.Cli;

internal static class OutputFile
{
    /// <summary>Writes an array, tells of whatever the format did to it, and returns the path.</summary>
    public static string Write(string path, DenseArray array, Screen screen)
    {
        if (ArrayFile.Write(path, array) is { } note)
        {
            // Stretching is routine, but clipping loses values.
            Action<string> tell = array.IntegerDepth == 0 ? screen.Note : screen.Warn;
            tell($"{path}: {note}");
        }

        return path;
    }
}
