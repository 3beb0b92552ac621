using System.Numerics;
using System.Runtime.InteropServices;

namespace Pnt.IO;

/// <summary>Reads the strips or tiles of pages of one kind, in the order of <see cref="TiffPage.StoredShape"/>.</summary>
internal sealed class TiffPixels(Source source, TiffPage page)
{
    private const int Differences = 2, FloatDifferences = 3;

    // Axes of the stored shape.
    private const int Planes = 1, Rows = 2, Columns = 3;

    private byte[] _packed = [], _bytes = [], _spare = [];

    private int Interleaved => page.StoredShape[^1];

    /// <summary>Reads a box of a page. GDAL leaves out a tile that has no data, and its values are then the filler.</summary>
    public void Read(TiffDirectory directory, Box wanted, Span<double> values, double filler)
    {
        const int LowBitFirst = 2;
        bool isTiled = directory.Has(Tag.TileWidth), isReversed = directory.Integer(Tag.FillOrder, 1) == LowBitFirst;
        int[] piece = PieceOf(directory);
        double[] offsets = directory.Numbers(directory.Has(Tag.TileOffsets) ? Tag.TileOffsets : Tag.StripOffsets);
        double[] sizes = directory.Numbers(directory.Has(Tag.TileBytes) ? Tag.TileBytes : Tag.StripBytes);
        int compression = directory.Integer(Tag.Compression, TiffCodecs.None);
        bool isRaw = compression == TiffCodecs.None;
        int predictor = isRaw ? 1 : directory.Integer(Tag.Predictor, 1);
        Box whole = Box.Whole(page.StoredShape);
        if (Shapes.Count(whole.GridOf(piece).Shape) > (isRaw ? offsets.Length : Math.Min(offsets.Length, sizes.Length)))
        {
            throw Faults.Damaged("it lists too few strips or tiles");
        }

        source.Options.Admit(piece);
        int rowBytes = Shapes.Axis(Math.Ceiling((double)piece[Columns] * Interleaved * page.Bits / 8));
        if (sizes.AsSpan().Contains(0))
        {
            values.Fill(filler);
        }

        Box wantedRows = whole with { Start = [0, 0, wanted.Start[Rows], 0, 0], Shape = [.. whole.Shape] };
        wantedRows.Shape[Rows] = wanted.Shape[Rows];
        foreach (var (index, tile) in whole.Tiles(piece).Index())
        {
            if ((offsets[index] == 0 && sizes.ElementAtOrDefault(index) == 0) || tile.Within(wanted).Shape.Contains(0))
            {
                continue;
            }

            // A tile is always whole. The last strip may be short, and the rows of a raw one can be picked.
            Box box = isTiled ? tile : tile.Within(isRaw ? wantedRows : whole);
            int rows = box.Shape[Planes] * box.Shape[Rows], length = Shapes.Axis((double)rows * rowBytes);
            double offset = offsets[index] + (double)(box.Start[Rows] - tile.Start[Rows]) * rowBytes;
            ArraySegment<byte> stored = Load(offset, isRaw ? length : sizes[index], isReversed);
            Span<byte> bytes = stored;
            if (!isRaw)
            {
                TiffPage alone = page with { Height = rows, Width = piece[Columns], Samples = Interleaved };
                Grow(ref _bytes, (double)piece[Planes] * piece[Rows] * rowBytes);
                bytes = TiffCodecs.Unpack(directory, compression, alone, stored, _bytes) >= length
                    ? _bytes.AsSpan(0, length)
                    : throw Faults.Truncated("a strip of pixels is incomplete");
            }

            if (page.Bits % 8 != 0)
            {
                box.Paste(Widen(bytes, rowBytes, piece[Columns] * Interleaved), new('u', sizeof(ushort)), wanted, values);
            }
            else
            {
                box.Paste(bytes, Undo(predictor, bytes, rowBytes, page.Type with { IsBigEndian = directory.IsBigEndian }), wanted, values);
            }
        }
    }

    private static void Grow(ref byte[] buffer, double length) =>
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<byte>(Shapes.Axis(length));

    private static void Accumulate<T>(Span<byte> bytes, int lag)
        where T : unmanaged, IBinaryInteger<T>
    {
        Span<T> row = MemoryMarshal.Cast<byte, T>(bytes);
        for (int first = 0; first < lag; first++)
        {
            T sum = T.Zero;
            for (int i = first; i < row.Length; i += lag)
            {
                row[i] = sum += row[i];
            }
        }
    }

    /// <summary>The shape of a tile, or of a full strip.</summary>
    private int[] PieceOf(TiffDirectory directory) => directory.Has(Tag.TileWidth)
        ? [1, directory.Integer(Tag.TileDepth, 1), directory.Integer(Tag.TileHeight, 0), directory.Integer(Tag.TileWidth, 0), Interleaved]
        : [1, 1, Math.Min(directory.Integer(Tag.RowsPerStrip, page.Height), page.Height), page.Width, Interleaved];

    private ArraySegment<byte> Load(double offset, double size, bool isReversed)
    {
        source.Stream.MoveTo(offset, size);
        Grow(ref _packed, size);
        ArraySegment<byte> stored = new(_packed, 0, (int)size);
        source.Stream.ReadExactly(stored);
        for (int i = 0; i < stored.Count && isReversed; i++)
        {
            int reversed = 0;
            for (int bit = 0; bit < 8; bit++)
            {
                reversed = reversed << 1 | (_packed[i] >> bit & 1);
            }

            _packed[i] = (byte)reversed;
        }

        return stored;
    }

    /// <summary>Adds up the differences along each row, and returns the type of what that leaves.</summary>
    private NumberType Undo(int predictor, Span<byte> bytes, int rowBytes, NumberType type)
    {
        if (predictor is not (Differences or FloatDifferences))
        {
            return predictor <= 1 ? type : throw Faults.Refused($"its predictor, number {predictor}, cannot be read. Save it with none.");
        }

        if (predictor == Differences && type.IsBigEndian)
        {
            type.ReverseBytes(bytes);
        }

        Grow(ref _spare, rowBytes);
        for (int start = 0; start < bytes.Length; start += rowBytes)
        {
            Span<byte> row = bytes.Slice(start, rowBytes);
            switch (predictor == Differences ? type.Size : sizeof(byte))
            {
                case sizeof(byte): Accumulate<byte>(row, Interleaved); break;
                case sizeof(ushort): Accumulate<ushort>(row, Interleaved); break;
                case sizeof(uint): Accumulate<uint>(row, Interleaved); break;
                default: Accumulate<ulong>(row, Interleaved); break;
            }

            // Floats are stored as a row of their highest bytes, then of the next, in either kind of file.
            if (predictor == FloatDifferences)
            {
                row.CopyTo(_spare);
                Unpacking.Unshuffle(_spare.AsSpan(0, rowBytes), type.Size, row);
            }
        }

        return type with { IsBigEndian = predictor == FloatDifferences };
    }

    /// <summary>Samples that do not fill whole bytes, as 16 bits each.</summary>
    private Span<byte> Widen(ReadOnlySpan<byte> bytes, int rowBytes, int rowLength)
    {
        int rows = bytes.Length / rowBytes;
        Grow(ref _spare, (double)rows * rowLength * sizeof(ushort));
        Span<ushort> samples = MemoryMarshal.Cast<byte, ushort>(_spare.AsSpan());
        for (int row = 0; row < rows; row++)
        {
            for (int i = 0, at = row * rowBytes, held = 0, bits = 0; i < rowLength; i++)
            {
                for (; held < page.Bits; held += 8)
                {
                    bits = bits << 8 | bytes[at++];
                }

                held -= page.Bits;
                samples[row * rowLength + i] = (ushort)(bits >> held & (1 << page.Bits) - 1);
            }
        }

        return _spare;
    }
}
