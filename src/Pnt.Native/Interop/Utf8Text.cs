using System.Text;

namespace Pnt.Native;

/// <summary>A string that C may point at for as long as this object is held.</summary>
internal sealed unsafe class Utf8Text
{
    private readonly byte[] _bytes;

    public Utf8Text(string text)
    {
        _bytes = GC.AllocateArray<byte>(Encoding.UTF8.GetByteCount(text) + 1, pinned: true);
        Encoding.UTF8.GetBytes(text, _bytes);
    }

    public byte* Pointer => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(_bytes, 0);

    public static string? Read(byte* text) => Marshal.PtrToStringUTF8((nint)text);
}
