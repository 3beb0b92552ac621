using System.Text;

namespace Pnt.IO;

/// <summary>Steps through the little-endian fields of a structure in an HDF5 file.</summary>
internal sealed class Hdf5Cursor(byte[] bytes, int start = 0)
{
    private int _at = start;

    public int Remaining => bytes.Length - _at;

    /// <summary>A field of all ones, which stands for no address or no limit, is −1 at eight bytes.</summary>
    public long Take(int size) => new NumberType(size == sizeof(long) ? 'i' : 'u', size).First<long>(Skip(size));

    public ReadOnlySpan<byte> Skip(long count)
    {
        ReadOnlySpan<byte> skipped = count >= 0 && count <= Remaining
            ? bytes.AsSpan(_at, (int)count)
            : throw Faults.Damaged("one of its structures ends too soon");
        _at += skipped.Length;
        return skipped;
    }

    public string TakeText()
    {
        string text = Encoding.UTF8.GetString(Skip(bytes.AsSpan(_at).IndexOf((byte)0)));
        _at++;
        return text;
    }

    public Hdf5Cursor Expect(ReadOnlySpan<byte> signature) =>
        Skip(signature.Length).SequenceEqual(signature) ? this : throw Faults.Damaged("one of its structures has no signature");
}
