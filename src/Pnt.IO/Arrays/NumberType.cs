using System.Buffers.Binary;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace Pnt.IO;

/// <summary>How a file stores its numbers.</summary>
/// <param name="Kind">NumPy's letter: f, i or u.</param>
/// <param name="Size">Bytes in each number.</param>
/// <param name="IsBigEndian">The byte order.</param>
internal readonly record struct NumberType(char Kind, int Size, bool IsBigEndian = false)
{
    private const int BlockBytes = 1 << 16;

    public static NumberType Float64 => new('f', 8);

    public static NumberType Int32 => new('i', 4);

    public bool IsSupported => (Kind, Size) is ('f', 2 or 4 or 8 or 16) or ('i' or 'u', 1 or 2 or 4 or 8);

    public int IntegerDepth => Kind == 'u' && Size <= 2 ? 8 * Size : 0;

    /// <summary>Refuses a claim that the rest of the file is too short for, before anything is allocated.</summary>
    public void RequireRoom(double count, double availableBytes)
    {
        if (count * Size > availableBytes)
        {
            throw Faults.Truncated(
                $"its header promises {count * Size:N0} bytes of data, but it can hold only {Math.Max(availableBytes, 0):N0}");
        }
    }

    public double[] ReadDoubles(Stream stream, int count) => Read<double>(stream, count, Float64);

    public void ReadDoubles(Stream stream, Span<double> values) => Read(stream, values, Float64);

    /// <summary>Reads indices. One that is too large for 32 bits saturates, and so fails the range check that follows.</summary>
    public int[] ReadIndices(Stream stream, int count) => Read<int>(stream, count, Int32);

    /// <summary>The stored number that some bytes begin with. They are left as they are.</summary>
    public T First<T>(ReadOnlySpan<byte> bytes)
        where T : unmanaged, INumberBase<T>
    {
        Span<byte> copy = stackalloc byte[Size];
        bytes[..Size].CopyTo(copy);
        T value = default;
        Convert(copy, new Span<T>(ref value));
        return value;
    }

    /// <summary>Converts stored numbers, spoiling the bytes.</summary>
    public void Convert<T>(Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        if (IsBigEndian)
        {
            ReverseBytes(bytes);
        }

        switch (Kind, Size)
        {
            case ('f', 2): Convert<Half, T>(bytes, values); break;
            case ('f', 4): Convert<float, T>(bytes, values); break;
            case ('f', 8): Convert<double, T>(bytes, values); break;
            case ('f', 16): ConvertExtended(bytes, values); break;
            case ('i', 1): Convert<sbyte, T>(bytes, values); break;
            case ('i', 2): Convert<short, T>(bytes, values); break;
            case ('i', 4): Convert<int, T>(bytes, values); break;
            case ('i', 8): Convert<long, T>(bytes, values); break;
            case ('u', 1): Convert<byte, T>(bytes, values); break;
            case ('u', 2): Convert<ushort, T>(bytes, values); break;
            case ('u', 4): Convert<uint, T>(bytes, values); break;
            case ('u', 8): Convert<ulong, T>(bytes, values); break;
            default: throw Faults.NotNumeric($"values of {8 * Size} bits");
        }
    }

    private static void Convert<TStored, T>(ReadOnlySpan<byte> bytes, Span<T> values)
        where TStored : unmanaged, INumberBase<TStored>
        where T : unmanaged, INumberBase<T> => TensorPrimitives.ConvertSaturating(MemoryMarshal.Cast<byte, TStored>(bytes), values);

    /// <summary>The x87 long double: a 64-bit significand with its leading 1 stored, a 15-bit exponent and a sign, then padding.</summary>
    private static void ConvertExtended<T>(ReadOnlySpan<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        const int Bias = 16383 + 63;
        const int Special = 0x7FFF;
        for (int i = 0; i < bytes.Length / 16; i++)
        {
            ulong significand = BinaryPrimitives.ReadUInt64LittleEndian(bytes[(16 * i)..]);
            short top = BinaryPrimitives.ReadInt16LittleEndian(bytes[(16 * i + 8)..]);
            int exponent = top & Special;
            if (exponent != 0 && significand >> 63 == 0 || RuntimeInformation.ProcessArchitecture != Architecture.X64)
            {
                throw Faults.Refused("its long doubles depend on the machine that saved them. Save it as float64.");
            }

            double size = exponent != Special ? Math.ScaleB(significand, exponent - Bias)
                : significand << 1 == 0 ? double.PositiveInfinity
                : double.NaN;
            values[i] = T.CreateSaturating(top < 0 ? -size : size);
        }
    }

    private T[] Read<T>(Stream stream, int count, NumberType native)
        where T : unmanaged, INumberBase<T>
    {
        T[] values = HugePages.Array<T>(count);
        Read<T>(stream, values, native);
        return values;
    }

    private void Read<T>(Stream stream, Span<T> values, NumberType native)
        where T : unmanaged, INumberBase<T>
    {
        byte[] block = this == native ? [] : new byte[Math.Min(BlockBytes, (long)values.Length * Size)];
        for (Span<T> rest = values; !rest.IsEmpty;)
        {
            Span<T> part = rest[..Math.Min(rest.Length, BlockBytes / Size)];
            Span<byte> bytes = this == native ? MemoryMarshal.AsBytes(part) : block.AsSpan(0, part.Length * Size);
            stream.ReadExactly(bytes);
            if (this != native)
            {
                Convert(bytes, part);
            }

            rest = rest[part.Length..];
        }
    }

    public void ReverseBytes(Span<byte> bytes)
    {
        switch (Size)
        {
            case sizeof(short):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, short>(bytes), MemoryMarshal.Cast<byte, short>(bytes));
                break;
            case sizeof(int):
                BinaryPrimitives.ReverseEndianness(MemoryMarshal.Cast<byte, int>(bytes), MemoryMarshal.Cast<byte, int>(bytes));
                break;
            default:
                for (int start = 0; start < bytes.Length && Size > 1; start += Size)
                {
                    bytes.Slice(start, Size).Reverse();
                }

                break;
        }
    }
}
