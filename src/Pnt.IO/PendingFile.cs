namespace Pnt.IO;

/// <summary>
/// A temporary file beside a destination. It takes the destination's place when it is committed, and is deleted otherwise.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _destination;
    private readonly string _temporary;

    /// <summary>A symbolic link is followed.</summary>
    public PendingFile(string path)
    {
        _destination = DestinationOf(path);
        if (Directory.Exists(_destination))
        {
            throw Faults.Refused("this is a folder. Name a file.");
        }

        _temporary = TemporaryBeside(_destination);
        Stream = new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite);
    }

    public FileStream Stream { get; }

    public static string DestinationOf(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    public static string TemporaryBeside(string destination) => Path.GetDirectoryName(destination) is { } folder && Directory.Exists(folder)
        ? Path.Combine(folder, $".pnt-{Random.Shared.NextInt64():x}.tmp")
        : throw Faults.Refused("its folder does not exist. Create it first.");

    public void Commit()
    {
        bool replaces = File.Exists(_destination);
        if (replaces && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Stream.SafeFileHandle, File.GetUnixFileMode(_destination));
        }

        // Only when an older file is at stake is it worth waiting for the disk.
        Stream.Flush(flushToDisk: replaces);
        Stream.Dispose();
        File.Move(_temporary, _destination, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            // The disk is full, which the write has reported already.
        }

        File.Delete(_temporary);
    }
}
