using PureHDF;

namespace Pnt.IO;

/// <summary>
/// Follows paths through soft and external links, and keeps the files open that they lead to. PureHDF would follow a cycle until the stack
/// overflowed.
/// </summary>
internal sealed class Hdf5Paths : IDisposable
{
    // As in HDF5 itself.
    private const int MostLinks = 16;

    private readonly Dictionary<string, (Stream Stream, Hdf5Store Store)> _files = [];

    /// <summary>Null if there is no such path. A link on the way that leads nowhere is refused.</summary>
    public Hdf5Node? Find(Hdf5Node start, string path)
    {
        int links = 0;
        return Find(start, path, ref links);
    }

    /// <summary>The root of a file that another names. It is sought beside that one first, so that the two can be moved together.</summary>
    public Hdf5Node Open(Hdf5Store from, string name)
    {
        // A pipe has no length, and opening one would wait for ever.
        static bool IsFile(string place) => File.Exists(place) &&
            (File.ResolveLinkTarget(place, true) as FileInfo ?? new(place)) is { Exists: true, Length: > 0 };
        string folder = from.Folder ?? "";
        string[] places = [Path.Combine(folder, name), Path.Combine(folder, name.Split('/', '\\')[^1]), name];
        string path = Path.GetFullPath(Array.Find(places, IsFile) ??
            throw Faults.Refused($"it needs the file {Faults.Quote(name, longest: 200)}, which is missing. Put that beside it."));
        if (!_files.TryGetValue(path, out var file))
        {
            FileStream stream = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            try
            {
                _files[path] = file = (stream, new(stream, Path.GetDirectoryName(path)));
            }
            catch
            {
                stream.Dispose();
                throw;
            }
        }

        return new(file.Store, file.Store.Root);
    }

    public void Dispose()
    {
        foreach (var (stream, store) in _files.Values)
        {
            store.Dispose();
            stream.Dispose();
        }
    }

    private Hdf5Node? Find(Hdf5Node start, string path, ref int links)
    {
        Hdf5Node? node = path.StartsWith('/') ? start with { Object = start.Store.Root } : start;
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries).Where(name => name != "."))
        {
            if (node?.Object is not IH5Group group || !node.Store.LinksOf(group).TryGetValue(name, out Hdf5Store.Link? link))
            {
                return null;
            }

            if (link is null)
            {
                node = PureHdfGaps.Child(group, name) is { } child ? node with { Object = child } : null;
                continue;
            }

            if (++links > MostLinks)
            {
                throw Faults.Refused($"its link {Faults.Quote(name)} leads round a cycle of links. Mend the file.");
            }

            node = Find(link.File is null ? node : Open(node.Store, link.File), link.Path, ref links) ??
                throw Faults.Refused(
                    $"its link {Faults.Quote(name)} leads to {Faults.Quote(link.Path)}, which is not there. Mend the file.");
        }

        return node;
    }
}
