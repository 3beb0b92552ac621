using PureHDF;
using PureHDF.VOL.Native;

namespace Pnt.IO;

/// <summary>One open HDF5 file, with the links of its groups as they are stored.</summary>
internal sealed class Hdf5Store : IDisposable
{
    private readonly Stream _stream;
    private readonly long _base;
    private readonly int _offsetSize;
    private readonly Dictionary<long, Dictionary<string, Link?>> _links = [];

    /// <summary>It does not own the stream.</summary>
    public Hdf5Store(Stream stream, string? folder)
    {
        _stream = stream;
        Folder = folder;
        Root = H5File.Open(new StrictStream(new UserBlockStream(stream)), leaveOpen: true);
        PureHdfGaps.Folder(Root) = folder;
        object superblock = PureHdfGaps.Get(Root, "Context", "Superblock")!;
        _base = PureHdfGaps.Whole(superblock, "BaseAddress");
        _offsetSize = (int)PureHdfGaps.Whole(superblock, "OffsetsSize");
        LengthSize = (int)PureHdfGaps.Whole(superblock, "LengthsSize");
    }

    public NativeFile Root { get; }

    public string? Folder { get; }

    public int LengthSize { get; }

    public static long AddressOf(IH5Object owner) => PureHdfGaps.Whole(owner, "Header", "Address");

    /// <summary>A hard link has no target here.</summary>
    public Dictionary<string, Link?> LinksOf(IH5Group group)
    {
        if (_links.TryGetValue(AddressOf(group), out var links))
        {
            return links;
        }

        links = [];
        foreach (object table in PureHdfGaps.Messages(group, "SymbolTableMessage"))
        {
            AddSymbols(PureHdfGaps.Whole(table, "BTree1Address"), LocalHeap(PureHdfGaps.Whole(table, "LocalHeapAddress")), links, []);
        }

        IEnumerable<object> heaped = PureHdfGaps.Messages(group, "LinkInfoMessage")
            .Where(info => PureHdfGaps.Whole(info, "BTree2NameIndexAddress") is > 0 and long address && address < _stream.Length)
            .SelectMany(info => PureHdfGaps.HeapedLinks(group, info));
        foreach (object message in PureHdfGaps.Messages(group, "LinkMessage").Concat(heaped))
        {
            string? Text(string name) => PureHdfGaps.Get(message, "LinkInfo", name) as string;
            links[(string)PureHdfGaps.Get(message, "LinkName")!] =
                (Text("Value") ?? Text("FullObjectPath")) is { } path ? new(Text("FilePath"), path) : null;
        }

        return _links[AddressOf(group)] = links;
    }

    /// <summary>An object in a collection of the global heap. Each is padded to eight bytes.</summary>
    public Hdf5Cursor GlobalObject(long address, long index)
    {
        Hdf5Cursor head = At(address, 8 + LengthSize).Expect("GCOL"u8);
        head.Skip(4);
        Hdf5Cursor objects = At(address, head.Take(LengthSize));
        for (long size = 8 + LengthSize, found = -1; ; objects.Skip(6), size = objects.Take(LengthSize))
        {
            if (found == index)
            {
                return new(objects.Skip(size).ToArray());
            }

            objects.Skip((size + 7) & -8);
            found = objects.Take(2);
        }
    }

    public void Dispose() => Root.Dispose();

    private Hdf5Cursor At(long address, long count) => new(_stream.ReadAt(address < 0 ? -1 : (double)_base + address, count));

    private byte[] LocalHeap(long address)
    {
        Hdf5Cursor heap = At(address, 8 + 2 * LengthSize + _offsetSize).Expect("HEAP"u8);
        heap.Skip(4);
        long size = heap.Take(LengthSize);
        heap.Skip(LengthSize);
        return _stream.ReadAt((double)_base + heap.Take(_offsetSize), size);
    }

    /// <summary>An old group is a B-tree whose leaves are lists of symbols, with their names in a local heap.</summary>
    private void AddSymbols(long address, byte[] heap, Dictionary<string, Link?> links, HashSet<long> seen, int depth = 0)
    {
        const int HeadSize = 8, SoftLink = 2, ScratchSize = 16, MostLevels = 32;
        Hdf5Cursor head = seen.Add(address) && depth < MostLevels
            ? At(address, HeadSize)
            : throw Faults.Damaged("a group's index forms a loop");
        bool isLeaf = head.Skip(6).StartsWith("SNOD"u8);
        long count = head.Take(2);
        if (!isLeaf)
        {
            Hdf5Cursor children = At(address + HeadSize + 2 * _offsetSize, count * (LengthSize + _offsetSize));
            for (; count > 0; count--)
            {
                children.Skip(LengthSize);
                AddSymbols(children.Take(_offsetSize), heap, links, seen, depth + 1);
            }

            return;
        }

        string TextAt(long offset) => new Hdf5Cursor(heap, (int)Math.Clamp(offset, 0, heap.Length)).TakeText();
        for (Hdf5Cursor symbols = At(address + HeadSize, count * (LengthSize + _offsetSize + 8 + ScratchSize)); count > 0; count--)
        {
            string name = TextAt(symbols.Take(LengthSize));
            symbols.Skip(_offsetSize);
            bool isSoft = (int)symbols.Take(8) == SoftLink;
            long target = new Hdf5Cursor(symbols.Skip(ScratchSize).ToArray()).Take(4);
            links[name] = isSoft ? new(null, TextAt(target)) : null;
        }
    }

    /// <summary>The target of a soft link, or with a file that of an external one.</summary>
    public sealed record Link(string? File, string Path);
}
