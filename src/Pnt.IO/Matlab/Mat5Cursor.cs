using System.IO.Compression;

namespace Pnt.IO;

/// <summary>Reads forwards through the elements of one MATLAB variable, compressed or not, and never past its end.</summary>
internal sealed class Mat5Cursor : IDisposable
{
    public const int Matrix = 14, Compressed = 15;

    private const int TagLength = 8;

    private readonly Stream _stream;
    private readonly bool _isBigEndian;
    private readonly bool _isCompressed;
    private readonly long _limit;

    /// <summary>Starts at the tag of a variable whose stored bytes are known to lie within the file.</summary>
    public Mat5Cursor(Stream file, long start, long storedLength, bool isCompressed, bool isBigEndian)
    {
        file.Position = start + (isCompressed ? TagLength : 0);
        _stream = isCompressed ? new ZLibStream(file, CompressionMode.Decompress, leaveOpen: true) : file;
        _limit = TagLength + storedLength * (isCompressed ? Streams.MaxDeflateRatio : 1);
        (_isBigEndian, _isCompressed) = (isBigEndian, isCompressed);
    }

    public long Position { get; private set; }

    /// <summary>A tag's type and length, and where the next element starts. Up to four bytes of data can share the tag's eight.</summary>
    public (int Type, long Length, long End) ReadTag()
    {
        long start = Position;
        long first = (long)Read(new('u', 4, _isBigEndian), 1)[0];
        if (first >> 16 != 0)
        {
            return first >> 16 <= 4
                ? ((int)(first & 0xFFFF), first >> 16, start + TagLength)
                : throw Faults.Damaged("an element's tag makes no sense");
        }

        long length = (long)Read(new('u', 4, _isBigEndian), 1)[0];
        return length <= _limit - Position
            ? ((int)first, length, Position + (length + 7) / 8 * 8)
            : throw Faults.Truncated("an element is longer than its variable");
    }

    /// <summary>Reads an element of numbers. MATLAB mislabels the bytes of a logical sparse matrix, so their count can be given.</summary>
    public double[] ReadNumbers(ReadOptions options, long logicalCount = -1)
    {
        var (code, length, end) = ReadTag();
        var (kind, size) = length == logicalCount ? ('u', 1) : code switch
        {
            1 => ('i', 1),
            2 or 16 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw Faults.Damaged($"an element has the unknown type {code}"),
        };
        double[] values = Read(new(kind, size, _isBigEndian), options.Admit(length / size, "a variable"));
        SkipTo(Math.Min(end, _limit));
        return values;
    }

    public void SkipTo(long position)
    {
        if (!_isCompressed)
        {
            _stream.Position += position - Position;
            Position = position;
        }

        for (byte[] block = new byte[Math.Clamp(position - Position, 0, 1 << 16)]; Position < position;)
        {
            int count = (int)Math.Min(block.Length, position - Position);
            _stream.ReadExactly(block, 0, count);
            Position += count;
        }
    }

    /// <summary>Reads on to the end of a compressed variable, where its checksum is tested.</summary>
    public void Verify()
    {
        if (_isCompressed)
        {
            _stream.CopyTo(Stream.Null);
        }
    }

    public void Dispose()
    {
        if (_isCompressed)
        {
            _stream.Dispose();
        }
    }

    private double[] Read(NumberType type, int count)
    {
        Position += (long)count * type.Size;
        return type.ReadDoubles(_stream, count);
    }
}
