namespace Pnt.IO;

/// <summary>
/// A temporary file beside a destination. It takes the destination's place when it is committed, and is deleted otherwise.
/// </summary>
internal sealed class PendingFile : IDisposable
{
    private readonly string _destination;
    private readonly string _temporary;
    private readonly bool _isNameless;

    /// <summary>A symbolic link is followed.</summary>
    public PendingFile(string path)
    {
        _destination = DestinationOf(path);
        if (Directory.Exists(_destination))
        {
            throw Faults.Refused("this is a folder. Name a file.");
        }

        _temporary = Temporaries.Beside(_destination);
        FileStream? nameless = NamelessFile.Create(Path.GetDirectoryName(_temporary)!);
        _isNameless = nameless is not null;
        Stream = nameless ?? new FileStream(_temporary, FileMode.CreateNew, FileAccess.ReadWrite);
    }

    public FileStream Stream { get; }

    public static string DestinationOf(string path)
    {
        var file = new FileInfo(Path.TrimEndingDirectorySeparator(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    public void Commit()
    {
        bool replaces = File.Exists(_destination);
        if (replaces && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Stream.SafeFileHandle, File.GetUnixFileMode(_destination));
        }

        // Only when an older file is at stake is it worth waiting for the disk.
        Stream.Flush(flushToDisk: replaces);
        if (_isNameless)
        {
            NamelessFile.Name(Stream, _temporary);
        }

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

        Temporaries.Delete(_temporary);
    }
}
