namespace Pnt.Native;

/// <summary>pnt_scan.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ScanStruct
{
    public uint StructSize;
    public int Geometry;
    public ArrayStruct Angles;
    public double FirstAngle;
    public double EndAngle;
    public int Radians;
    public int Clockwise;
    public double* Center;
    public int FindsCenter;
    public int Size;
    public double PixelSize;
    public double DetectorPitch;
    public double SourceOrigin;
    public double SourceDetector;
    public ArrayStruct Flat;
    public ArrayStruct Dark;
    public int Stack;
    public int Transpose;
    public int FirstSlice;
    public int EndSlice;
    public double* CenterRow;
    public double AngleStep;
    public int Axis;
    public int FindsFlat;

    private enum Direction
    {
        Vertical,
        Horizontal,
    }

    public ScanSettings ToSettings() => new()
    {
        Angles = new(Angles.Borrow(Setting.Angles), FirstAngle, EndAngle)
        {
            Step = AngleStep == 0 ? null : AngleStep,
            IsRadians = Radians != 0,
            IsClockwise = Clockwise != 0,
        },
        Beam = Field.Choice<Beam>(Geometry, "geometry"),
        Size = Field.Count(Size, "size"),
        PixelSize = Field.Positive(PixelSize, "pixel_size"),
        DetectorPitch = Field.Positive(DetectorPitch, "detector_pitch"),
        Center = Field.Optional(Center),
        FindsCenter = FindsCenter != 0,
        CenterRow = Field.Optional(CenterRow),
        IsHorizontal = Field.Choice<Direction>(Axis, "axis") == Direction.Horizontal,
        FindsFlat = FindsFlat != 0,
        SourceToAxis = Field.Positive(SourceOrigin, "source_origin"),
        SourceToDetector = Field.Positive(SourceDetector, "source_detector"),
        Order = Field.ChoiceOrDefault<StackOrder>(Stack, "stack"),
        Slices = FirstSlice == 0 && EndSlice == 0 ? null : (FirstSlice, EndSlice == 0 ? null : EndSlice),
        IsTransposed = Transpose != 0,
        Flat = Flat.Borrow(Setting.Flat),
        Dark = Dark.Borrow(Setting.Dark),
    };
}
