namespace Pnt.Cli;

internal static class OutputFile
{
    /// <summary>Refuses, before any work, a file or a folder that could not be written.</summary>
    public static void Check(string path, int[] shape)
    {
        if (StackWriter.IsFolder(path))
        {
            new StackWriter(path, shape, 0, isColor: false, Metadata.None).Dispose();
        }
        else
        {
            ArrayFile.CheckWritable(path, shape);
        }
    }

    /// <summary>Writes an array, tells of whatever the format did to it, and returns the path.</summary>
    public static string Write(string path, DenseArray array, Screen screen, int firstFrame = 0)
    {
        if (StackWriter.IsFolder(path))
        {
            using StackWriter folder = new(path, array.Shape.ToArray(), firstFrame, array.IsColor, array.Metadata);
            folder.Append(array.Values);
            folder.Commit();
        }
        else if (ArrayFile.Write(path, array) is { } note)
        {
            // Stretching is routine, but clipping loses values.
            Action<string> tell = array.IntegerDepth == 0 ? screen.Note : screen.Warn;
            tell($"{path}: {note}");
        }

        return path;
    }
}
