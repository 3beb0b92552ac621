namespace Pnt.IO;

/// <summary>A file could not be read or written. The message names the file, the cause and the cure.</summary>
public sealed class ArrayFileException : IOException
{
    internal ArrayFileException(string path, string problem, Exception? cause = null)
        : base($"{path}: {problem}", cause)
    {
    }
}
