namespace Pnt.Native;

/// <summary>pnt_answer.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct AnswerStruct
{
    public uint StructSize;
    public int Status;
    public ArrayStruct Solution;
    public ArrayStruct Std;
    public ArrayStruct Samples;
    public ArrayStruct Residual;
    public byte* Prior;
    public byte* Method;
    public byte* Rule;
    public int PriorLearned;
    public int NoiseEstimated;
    public int FrameCount;
    public int LeadFrame;
    public int WarningCount;
    public int SampleCount;
    public double PsfError;
    public double Center;
    public double RelativeError;
    public byte* Kernel;
    public byte* Noise;
    public byte* Psf;
    public double Low;
    public double High;
    public byte* SetAside;
}
