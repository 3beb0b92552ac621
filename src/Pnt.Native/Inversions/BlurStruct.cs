namespace Pnt.Native;

/// <summary>pnt_blur.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct BlurStruct
{
    public uint StructSize;
    public int Boundary;
    public ArrayStruct Psf;
    public byte* PsfName;
    public ArrayStruct PsfCenter;
    public int FlipPsf;
    public int Axes;
    public byte* AxisNames;
    public ArrayStruct PsfScale;
    public long RawPsf;

    public BlurSettings ToSettings() => new()
    {
        Psf = Psf.Borrow(Setting.Psf),
        PsfName = Utf8Text.Read(PsfName),
        PsfCenter = PsfCenter.WholeNumbers(Setting.PsfCenter),
        IsPsfFlipped = FlipPsf != 0,
        Boundary = Field.Choice<Boundary>(Boundary, "boundary"),
        Axes = Field.Choice<AxisRoles>(Axes, "axes"),
        AxisNames = Utf8Text.Read(AxisNames),
        PsfScale = PsfScale.Borrow(Setting.PsfScale)?.Values.ToArray(),
        IsPsfRaw = RawPsf != 0,
    };
}
