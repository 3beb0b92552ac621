namespace Pnt.Native;

/// <summary>pnt_result.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct ResultStruct(SolveResult result)
{
    public int Status = (int)result.Status;
    public int Iterations = result.Iterations;
    public double Lambda = result.Lambda;
    public double NoiseScale = result.NoiseScale;
    public double ResidualSquared = result.ResidualSquared;
    public double LeastResidualSquared = result.LeastResidualSquared;
    public double ErrorBound = result.ErrorBound;
    public fixed double Reserved[8];
}
