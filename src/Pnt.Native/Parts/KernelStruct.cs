namespace Pnt.Native;

/// <summary>pnt_kernel.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct KernelStruct
{
    private const int Default = 0, Exponential = 1, Gaussian = 2, Matern = 3;

    public int Kind;
    public int Rank;
    public fixed int Shape[4];
    public fixed double Spacing[3];
    public double Length;
    public double Nu;
    public double Nugget;
    public fixed double Reserved[4];

    public static int CheckedRank(int rank) =>
        rank is >= 1 and <= 3 ? rank : throw new ArgumentException($"Expected one, two or three axes, but got {rank}.");

    public readonly CovarianceKernel ToKernel() => Kind switch
    {
        Default or Exponential => CovarianceKernel.Exponential(Length, Nu == 0 ? 1 : Nu, Nugget),
        Gaussian => CovarianceKernel.Gaussian(Length, Nugget),
        Matern => CovarianceKernel.Matern(Length, Nu, Nugget),
        _ => throw new ArgumentException($"There is no kernel of kind {Kind}."),
    };

    /// <summary>The kernel to learn a length for, or null if its kind is to be learned too.</summary>
    public readonly CovarianceKernel? ToFamily() =>
        Kind == Default && Nu == 0 && Nugget == 0 ? null : (this with { Length = 1 }).ToKernel();

    public void Adopt(CovarianceKernel learned)
    {
        Length = learned.Length;
        Kind = learned.MaternSmoothness is null ? Math.Max(Kind, Exponential) : Matern;
        Nu = learned.MaternSmoothness ?? Nu;
    }

    public int[] Grid() => MemoryMarshal.CreateSpan(ref Shape[0], CheckedRank(Rank)).ToArray();

    public double[] Spacings() =>
        Array.ConvertAll(MemoryMarshal.CreateSpan(ref Spacing[0], CheckedRank(Rank)).ToArray(), step => step == 0 ? 1 : step);
}
