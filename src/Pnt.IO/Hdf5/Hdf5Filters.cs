using System.Collections;
using PureHDF;
using PureHDF.Filters;

namespace Pnt.IO;

/// <summary>The filters that PureHDF lacks, and one that it must not use as it is.</summary>
internal static class Hdf5Filters
{
    private const ushort Shuffle = 2, Lzf = 32000, Zstd = 32015;

    // An earlier filter may have added a checksum or a short header to a chunk.
    private const int Slack = 64;

    private static readonly Lazy<bool> Registration = new(() =>
    {
        H5Filter.Register(new DetachedChecksum());
        H5Filter.Register(new Decoder(Lzf, "lzf", Unpacking.Lzf));
        H5Filter.Register(new Decoder(Zstd, "zstd", Unpacking.Zstd));
        return true;
    });

    // The filters of the dataset that this thread is reading, and the size of its values.
    [ThreadStatic]
    private static (long[] Filters, int Size) _reading;

    /// <summary>To be called before a dataset's chunks are read.</summary>
    public static void Prepare(IH5Dataset dataset)
    {
        _ = Registration.Value;
        var filters = (IEnumerable?)PureHdfGaps.Get(dataset, "InternalFilterPipeline", "FilterDescriptions");
        _reading = ([.. filters?.Cast<object>().Select(filter => PureHdfGaps.Whole(filter, "Identifier")) ?? []], dataset.Type.Size);
    }

    /// <summary>
    /// HDF5 stores a chunk as it is if a filter could not shorten it, and marks that filter as skipped. PureHDF skips the one before it
    /// instead, whose work is therefore done here.
    /// </summary>
    private static byte[] Raw(ReadOnlySpan<byte> stored, ushort id)
    {
        byte[] bytes = stored.ToArray();
        switch (_reading.Filters.TakeWhile(filter => filter != id).LastOrDefault())
        {
            case 0:
                return bytes;
            case Shuffle:
                Unpacking.Unshuffle(stored, _reading.Size, bytes);
                return bytes;
            default:
                throw Faults.Refused("its filters cannot be undone together. Copy it first: h5repack -f GZIP=1 in.h5 out.h5");
        }
    }

    private sealed class Decoder(ushort id, string name, Func<ReadOnlySpan<byte>, Span<byte>, int> unpack) : IH5Filter
    {
        public ushort FilterId => id;

        public string Name => name;

        public Memory<byte> Filter(FilterInfo info)
        {
            byte[] bytes = info.Flags.HasFlag(H5FilterFlags.Decompress)
                ? GC.AllocateUninitializedArray<byte>(Shapes.Axis((double)info.ChunkSize + Slack))
                : throw new NotSupportedException($"This {name} filter only reads.");
            bool mayBeRaw = info.Buffer.Length == info.ChunkSize;
            try
            {
                int length = unpack(info.Buffer.Span, bytes);
                return mayBeRaw && length != info.ChunkSize ? Raw(info.Buffer.Span, id) : bytes.AsMemory(0, length);
            }
            catch (FormatException) when (mayBeRaw)
            {
                return Raw(info.Buffer.Span, id);
            }
        }

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];
    }

    /// <summary>The built-in filter returns part of a buffer that it has already given back to its pool.</summary>
    private sealed class DetachedChecksum : IH5Filter
    {
        private readonly Fletcher32Filter _inner = new();

        public ushort FilterId => _inner.FilterId;

        public string Name => _inner.Name;

        public Memory<byte> Filter(FilterInfo info) => _inner.Filter(info).ToArray();

        public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
            _inner.GetParameters(chunkDimensions, typeSize, options);
    }
}
