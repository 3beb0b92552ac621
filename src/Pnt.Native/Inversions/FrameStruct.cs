namespace Pnt.Native;

/// <summary>pnt_frame.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FrameStruct(FrameResult frame)
{
    public uint StructSize;
    public int Status = (int)frame.Solve.Status;
    public int Iterations = frame.Solve.Iterations;
    public int ObservedCount = frame.ObservedCount;
    public double Lambda = frame.Solve.Lambda;
    public double Tau = frame.Solve.Tau;
    public double NoiseStd = frame.NoiseStd;
    public double PriorMean = frame.PriorMean ?? double.NaN;
    public double ResidualSquared = frame.Solve.ResidualSquared;
    public double ErrorBound = frame.Solve.ErrorBound;
    public double ResidualCorrelation = frame.ResidualCorrelation;
    public double ReachableNoiseStd = frame.ReachableNoiseStd ?? double.NaN;
    public long SetAsideCount = frame.SetAsideCount;
}
