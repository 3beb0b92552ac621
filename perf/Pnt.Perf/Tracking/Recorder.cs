using System.Runtime.Intrinsics.X86;

namespace Pnt.Perf;

/// <summary>Measures cases in several rounds and keeps each one's best, since a busy neighbour can only slow a round down.</summary>
internal static class Recorder
{
    private const int Rounds = 3;

    /// <summary>A name for this kind of CPU, for its baseline's file.</summary>
    public static string Cpu
    {
        get
        {
            string kind = System.Runtime.InteropServices.RuntimeInformation.ProcessArchitecture.ToString();
            if (X86Base.IsSupported)
            {
                int signature = X86Base.CpuId(1, 0).Eax;
                string vendor = X86Base.CpuId(0, 0).Ebx == BitConverter.ToInt32("Auth"u8) ? "amd" : "intel";
                int family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF), model = (signature >> 4 & 0xF) + (signature >> 12 & 0xF0);
                kind = $"{vendor}-family{family}-model{model}";
            }

            return $"{kind}-{Simd.VectorBits}bit-{WorkerTeam.Shared.ThreadCount}threads".ToLowerInvariant();
        }
    }

    public static Run Record(IReadOnlyList<Case> cases, bool isSmoke)
    {
        var rounds = Enumerable.Range(0, isSmoke ? 1 : Rounds).Select(_ => Harness.Measure(cases.Select(c => c.Name), isSmoke)).ToArray();
        double[] Times(string name) => [.. rounds.Select(round => round[name].Seconds).Order()];
        double Rate(string name) => rounds[0][name].Work / Times(name)[0];
        Figure[] figures = [.. cases.Select(c => new Figure(
            c.Name, Rounded(Times(c.Name)[0]), Rounded(Rate(c.Name)), c.Limit, Rounded(Rate(c.Name) / Rate(c.Limit)),
            Math.Round(Times(c.Name).Take(2).Max() / Times(c.Name)[0] - 1, 3)))];
        return new(Cpu, Simd.VectorBits, WorkerTeam.Shared.ThreadCount, AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES") is null, figures);
    }

    private static double Rounded(double value) => double.Parse($"{value:G4}", null);
}
