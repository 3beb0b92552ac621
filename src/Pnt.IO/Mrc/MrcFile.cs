using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text;

namespace Pnt.IO;

/// <summary>
/// MRC2014 (Cheng et al., J. Struct. Biol. 192, 2015). Axes are sections, rows and columns as stored, as mrcfile shows them.
/// </summary>
internal static class MrcFile
{
    private const int HeaderBytes = 1024, LabelsAt = 224, LabelLength = 80;

    // The header's words, counted from 0.
    private const int Mode = 3, Sampling = 7, Cell = 10, CellAngles = 13, AxisOrder = 16, Least = 19, SpaceGroup = 22, ExtraBytes = 23;
    private const int Version = 27, ImodStamp = 38, ImodFlags = 39, Signature = 52, Machine = 53, Deviation = 54, LabelCount = 55;

    private const int FloatMode = 2, VolumeStack = 401;

    /// <summary>Files from before 2000 have no signature, and are known by their order of axes.</summary>
    public static bool Matches(ReadOnlySpan<byte> start) => start.Length >= HeaderBytes &&
        (start[(4 * Signature)..].StartsWith("MAP"u8) && start[(4 * Mode)..][..4].Contains((byte)0) ||
            MemoryMarshal.Cast<byte, int>(start).Slice(AxisOrder, 3) is [1, 2, 3] or [1 << 24, 2 << 24, 3 << 24] &&
            MemoryMarshal.Cast<byte, int>(start)[Mode] is >= 0 and <= 6 or (1 << 24) or (2 << 24));

    public static ArrayOutline? Outline(Source source) => source.Name is null ? new(Open(source.Stream).Shape) : null;

    public static DataArray Read(Source source)
    {
        var (shape, type, metadata) = Open(source.Stream);
        source.IsCut = true;
        DenseArray array = RawValues.ReadArray(source.Stream, type, shape, source.Options);
        array.Metadata = metadata;
        return array;
    }

    public static string? Objection(int[] shape) => shape.Length is >= 2 and <= 4 && !shape.Contains(0)
        ? null
        : $"an MRC file holds pictures or volumes, and this array's shape is {Shapes.Describe(shape)}. Write it as .npy or .tif instead.";

    public static string? Write(Stream stream, DenseArray array)
    {
        byte[] header = new byte[HeaderBytes];
        Span<int> words = MemoryMarshal.Cast<byte, int>(header.AsSpan());
        Span<float> reals = MemoryMarshal.Cast<byte, float>(header.AsSpan());
        Calibration sizes = array.Metadata.Calibration.InMicrons;
        bool isVolume = array.Shape.Length >= 3 && array.Metadata.Axes != "TYX";
        for (int axis = 0; axis < 3; axis++)
        {
            words[axis] = axis < array.Shape.Length ? array.Shape[^(axis + 1)] : 1;
            words[Sampling + axis] = axis < 2 || isVolume ? words[axis] : 1;
            words[AxisOrder + axis] = axis + 1;
            double? microns = axis == 0 ? sizes.X : axis == 1 ? sizes.Y : sizes.Z;
            reals[Cell + axis] = (float)(words[Sampling + axis] * microns / Calibration.MicronsIn(Calibration.Angstrom) ?? 0);
            reals[CellAngles + axis] = 90;
        }

        ReadOnlySpan<double> values = array.Values.Span;
        reals[Least] = (float)TensorPrimitives.Min(values);
        reals[Least + 1] = (float)TensorPrimitives.Max(values);
        reals[Least + 2] = (float)TensorPrimitives.Average(values);
        reals[Deviation] = (float)TensorPrimitives.StdDev(values);
        words[Mode] = FloatMode;
        words[2] *= array.Shape.Length == 4 ? array.Shape[0] : 1;
        words[SpaceGroup] = array.Shape.Length == 4 ? VolumeStack : isVolume ? 1 : 0;
        words[Version] = 20140;
        words[Machine] = 0x4444;
        "MAP "u8.CopyTo(header.AsSpan(4 * Signature));
        foreach (char[] label in (array.Metadata.History ?? "").Chunk(LabelLength).Take((HeaderBytes - LabelsAt) / LabelLength))
        {
            Encoding.ASCII.GetBytes(new string(label).PadRight(LabelLength), header.AsSpan(LabelsAt + LabelLength * words[LabelCount]++));
        }

        stream.Write(header);
        stream.WriteSingles(values);
        return null;
    }

    /// <summary>Leaves the stream at the first value.</summary>
    private static (int[] Shape, NumberType Type, Metadata Metadata) Open(Stream stream)
    {
        // Many programs leave out the machine's stamp, but a small number shows its byte order too.
        byte[] header = stream.ReadAt(0, HeaderBytes);
        bool isBigEndian = header[4 * Machine] == 0x11 || header[4 * AxisOrder + 3] is >= 1 and <= 3;
        int Word(int index) => new NumberType('i', 4, isBigEndian).First<int>(header.AsSpan(4 * index));
        double? SizeAlong(int stored) => Word(AxisOrder + stored) - 1 is >= 0 and < 3 and int axis
            ? Calibration.Size(new NumberType('f', 4, isBigEndian).First<double>(header.AsSpan(4 * (Cell + axis))) / Word(Sampling + axis))
            : null;

        // IMOD's bytes are unsigned unless a flag says otherwise.
        bool hasUnsignedBytes = header.AsSpan(4 * ImodStamp).StartsWith("IMOD"u8) && (Word(ImodFlags) & 1) == 0;
        NumberType type = Word(Mode) switch
        {
            0 => new(hasUnsignedBytes ? 'u' : 'i', 1),
            1 => new('i', 2, isBigEndian),
            FloatMode => new('f', 4, isBigEndian),
            3 or 4 => throw Faults.Complex(),
            6 => new('u', 2, isBigEndian),
            12 => new('f', 2, isBigEndian),
            int other => throw Faults.Refused($"its mode is {other}, which cannot be read. Save it as floats: newstack -mode 2 IN OUT"),
        };
        int sections = Shapes.Axis(Word(2)), each = Word(Sampling + 2), group = Word(SpaceGroup);
        (int[] Shape, string? Axes) stack = group >= VolumeStack && each > 0 && sections % each == 0 ? ([sections / each, each], "TZYX")
            : group > 0 ? ([sections], "ZYX")
            : sections == 1 ? ([], "YX")
            : ([sections], "TYX");
        int[] shape = [.. stack.Shape, Shapes.Axis(Word(1)), Shapes.Axis(Word(0))];
        stream.MoveTo(HeaderBytes + (double)Shapes.Axis(Word(ExtraBytes)), 0);
        type.RequireRoom(Shapes.Count(shape), stream.Length - stream.Position);
        Calibration sizes = new(SizeAlong(0), SizeAlong(1), SizeAlong(2), Calibration.Angstrom);
        return (shape, type,
            new() { Axes = stack.Axes, Calibration = sizes.X is null ? Calibration.None : sizes, Dialect = TiffDialect.ImageJ });
    }
}
