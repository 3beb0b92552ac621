namespace Pnt.IO;

/// <summary>Writes a file beside its destination and then renames it, so that a crash or a full disk never leaves half of one.</summary>
internal static class AtomicFile
{
    /// <summary>Creates or replaces a file.</summary>
    /// <param name="path">The file. A symbolic link is followed.</param>
    /// <param name="write">Writes the content.</param>
    /// <exception cref="ArrayFileException">The file could not be written. An existing one is unchanged.</exception>
    public static void Write(string path, Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        WithTemporary(path, file =>
        {
            write(file.Stream);
            file.Commit();
        });
    }

    /// <summary>Checks that a file could be written there. Nothing is left behind.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="ArrayFileException">It could not.</exception>
    public static void CheckWritable(string path) => WithTemporary(path, _ => { });

    private static void WithTemporary(string path, Action<PendingFile> use)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArrayFile.Explained(path, () =>
        {
            using var file = new PendingFile(path);
            use(file);
        });
    }
}
