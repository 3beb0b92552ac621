namespace Pnt.IO;

/// <summary>Fails any read that runs past the end, for libraries that would take what is missing for zeros, or wait for it.</summary>
internal sealed class StrictStream(Stream inner) : StreamView(inner)
{
    public override int Read(Span<byte> buffer) => buffer.Length > Length - Position ? throw new EndOfStreamException() : base.Read(buffer);
}
