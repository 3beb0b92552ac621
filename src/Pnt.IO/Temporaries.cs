using System.Collections.Concurrent;

namespace Pnt.IO;

/// <summary>The temporary files and folders of this process, so that one which is told to end at once can still delete them.</summary>
internal static class Temporaries
{
    private static readonly ConcurrentDictionary<string, bool> Live = new();

    /// <summary>A new name in the folder of a destination.</summary>
    public static string Beside(string destination)
    {
        string path = Path.GetDirectoryName(destination) is { } folder && Directory.Exists(folder)
            ? Path.Combine(folder, $".pnt-{Random.Shared.NextInt64():x}.tmp")
            : throw Faults.Refused("its folder does not exist. Create it first.");
        Live[path] = true;
        return path;
    }

    /// <summary>It need not exist.</summary>
    public static void Delete(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
        else
        {
            File.Delete(path);
        }

        Live.TryRemove(path, out _);
    }

    /// <summary>Another thread may still be writing, so a folder is first moved out of its reach.</summary>
    public static void DeleteAll()
    {
        foreach (string path in Live.Keys)
        {
            try
            {
                if (Directory.Exists(path))
                {
                    Directory.Move(path, $"{path}~");
                    Delete($"{path}~");
                }

                Delete(path);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // The process is ending, and the others can still be deleted.
            }
        }
    }
}
