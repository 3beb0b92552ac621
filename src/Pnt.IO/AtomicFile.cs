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
        WithTemporary(path, (stream, destination) =>
        {
            write(stream);
            bool replaces = File.Exists(destination);
            if (replaces && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(destination));
            }

            // Only when an older file is at stake is it worth waiting for the disk.
            stream.Flush(flushToDisk: replaces);
            stream.Dispose();
            File.Move(stream.Name, destination, overwrite: true);
        });
    }

    /// <summary>Checks that a file could be written there. Nothing is left behind.</summary>
    /// <param name="path">The file.</param>
    /// <exception cref="ArrayFileException">It could not.</exception>
    public static void CheckWritable(string path) => WithTemporary(path, (_, _) => { });

    private static void WithTemporary(string path, Action<FileStream, string> use)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArrayFile.Explained(path, () =>
        {
            var file = new FileInfo(path);
            string destination = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            string? folder = Path.GetDirectoryName(destination);
            if (Directory.Exists(destination) || !Directory.Exists(folder))
            {
                throw Faults.Refused(
                    Directory.Exists(destination) ? "this is a folder. Name a file." : "its folder does not exist. Create it first.");
            }

            string temporary = Path.Combine(folder, $".pnt-{Random.Shared.NextInt64():x}.tmp");
            var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.ReadWrite);
            try
            {
                using (stream)
                {
                    use(stream, destination);
                }
            }
            finally
            {
                File.Delete(temporary);
            }

            return destination;
        });
    }
}
