using System.Runtime.InteropServices;
using PureHDF;

namespace Pnt.IO;

/// <summary>How a dataset or an attribute stores its numbers. An integer may use only some of its bits.</summary>
internal sealed record Hdf5Type(NumberType Stored, int BitOffset, int Precision)
{
    public int IntegerDepth => Stored.IntegerDepth;

    private bool IsPlain => Stored.IsSupported && Precision == 8 * Stored.Size;

    /// <summary>Null if they are no numbers. h5py stores booleans as an enumeration, and PyTables as a bit field.</summary>
    public static Hdf5Type? Of(IH5DataType type)
    {
        if (type.Class is not (H5DataTypeClass.FloatingPoint or H5DataTypeClass.FixedPoint or H5DataTypeClass.BitField))
        {
            return type.Class == H5DataTypeClass.Enumerated ? Of(type.Enumeration.BaseType) : null;
        }

        object message = PureHdfGaps.Message(type), layout = ((object[])PureHdfGaps.Get(message, "Properties")!)[0];
        string order = $"{PureHdfGaps.Get(message, "BitField", "ByteOrder")}";
        int Field(string name) => (int)PureHdfGaps.Whole(layout, name);
        if (type.Class != H5DataTypeClass.FloatingPoint)
        {
            bool fits = type.Size <= sizeof(long) && Field("BitPrecision") > 0 &&
                Field("BitOffset") + Field("BitPrecision") <= 8 * type.Size;
            bool isSigned = type.Class == H5DataTypeClass.FixedPoint && type.FixedPoint.IsSigned;
            NumberType stored = new(isSigned ? 'i' : 'u', type.Size, order == "BigEndian");
            return fits ? new(stored, Field("BitOffset"), Field("BitPrecision")) : null;
        }

        bool isIeee =
            (type.Size, Field("MantissaSize"), Field("ExponentBias")) is (2, 10, 15) or (4, 23, 127) or (8, 52, 1023) or (16, 64, 16383);
        return isIeee && order is "BigEndian" or "LittleEndian" ? new(new('f', type.Size, order == "BigEndian"), 0, 8 * type.Size) : null;
    }

    /// <summary>Converts the stored numbers of a box, spoiling them, into their places among the values of another.</summary>
    public void Paste(Box box, Span<byte> bytes, Box target, Span<double> values)
    {
        if (IsPlain)
        {
            box.Paste(bytes, Stored, target, values);
            return;
        }

        long[] wide = new long[bytes.Length / Stored.Size];
        for (int i = 0; i < wide.Length; i++)
        {
            long bits = 0;
            for (int part = 0; part < Stored.Size; part++)
            {
                bits = bits << 8 | bytes[i * Stored.Size + (Stored.IsBigEndian ? part : Stored.Size - 1 - part)];
            }

            bits <<= 64 - BitOffset - Precision;
            wide[i] = Stored.Kind == 'i' ? bits >> (64 - Precision) : bits >>> (64 - Precision);
        }

        box.Paste(MemoryMarshal.AsBytes(wide.AsSpan()), new(Stored.Kind, sizeof(long)), target, values);
    }

    /// <summary>A few stored numbers, which are left as they are.</summary>
    public double[] Numbers(byte[] bytes)
    {
        double[] values = new double[bytes.Length / Stored.Size];
        Box all = Box.Whole([values.Length]);
        Paste(all, [.. bytes], all, values);
        return values;
    }
}
