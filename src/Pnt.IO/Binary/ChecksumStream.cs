using System.IO.Hashing;

namespace Pnt.IO;

/// <summary>Keeps the CRC-32 of what is read through it, which the runtime's zip reader does not check.</summary>
internal sealed class ChecksumStream(Stream inner) : StreamView(inner)
{
    private readonly Crc32 _crc = new();

    public uint Checksum => _crc.GetCurrentHashAsUInt32();

    public override int Read(Span<byte> buffer)
    {
        int count = base.Read(buffer);
        _crc.Append(buffer[..count]);
        return count;
    }
}
