namespace Pnt.Native;

/// <summary>pnt_progress.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ProgressStruct(InversionProgress progress)
{
    public uint StructSize = (uint)sizeof(ProgressStruct);
    public int Stage = (int)progress.Stage;
    public int Frame = progress.Frame;
    public int FrameCount = progress.FrameCount;
    public int Step = progress.Iteration.Step;
    public int Samples = progress.Samples;
    public double Lambda = progress.Iteration.Lambda;
    public double ResidualSquared = progress.Iteration.ResidualSquared;
    public double ErrorBound = progress.Iteration.ErrorBound;
    public double Fraction = progress.Fraction;
}
