namespace Pnt.IO;

/// <summary>
/// An HDF5 file may begin with a block of its user's own, whose length is a power of two. PureHDF does not look past a long one, so this
/// shows the superblock in that block's place too.
/// </summary>
internal sealed class UserBlockStream(Stream inner) : StreamView(inner)
{
    private const int LeastLength = 512;

    private readonly long _length = LengthIn(inner);

    /// <summary>0 if there is none, or if it is no HDF5 file. Leaves the stream at its start.</summary>
    public static long LengthIn(Stream stream)
    {
        bool IsAt(long offset) => offset + Hdf5File.Signature.Length <= stream.Length &&
            Hdf5File.Matches(stream.ReadAt(offset, Hdf5File.Signature.Length));
        long length = 0;
        while (length < stream.Length && !IsAt(length))
        {
            length = Math.Max(2 * length, LeastLength);
        }

        stream.Position = 0;
        return length < stream.Length ? length : 0;
    }

    public override int Read(Span<byte> buffer)
    {
        if (_length == 0 || Position >= LeastLength)
        {
            return base.Read(buffer);
        }

        Position += _length;
        int count = base.Read(buffer);
        Position -= _length;
        return count;
    }
}
