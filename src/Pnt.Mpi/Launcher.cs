using System.Runtime.InteropServices;

namespace Pnt.Mpi;

/// <summary>What the environment says of the program that started this process. Each MPI works only under its own.</summary>
internal static class Launcher
{
    private const string Override = "PNT_MPI_LIBRARY";

    // Intel MPI and MVAPICH have MPICH's binary interface, under the second of its names.
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

    /// <summary>The number of ranks that it has started, if it says.</summary>
    public static int? RankCount => OpenMpiCount ?? MpichCount ?? Number("SLURM_STEP_NUM_TASKS");

    /// <summary>For a message that must be given once, although MPI could not be started.</summary>
    public static bool IsFirstRank => (Number("OMPI_COMM_WORLD_RANK") ?? Number("PMI_RANK") ?? Number("SLURM_PROCID") ?? 0) == 0;

    private static int? OpenMpiCount => Number("OMPI_COMM_WORLD_SIZE");

    private static int? MpichCount => Number("PMI_SIZE");

    public static nint LoadLibrary()
    {
        if (Environment.GetEnvironmentVariable(Override) is [_, ..] path)
        {
            return NativeLibrary.TryLoad(path, out nint given) && NativeLibrary.TryGetExport(given, "MPI_Init_thread", out _)
                ? given
                : throw new MpiException(
                    $"{Override} is {path}, which is no MPI library that can be loaded. Check the path, or unset it. " +
                    "Debian and Ubuntu have MPI in the packages openmpi-bin and mpich.");
        }

        // A program that has started MPI itself has the right one.
        nint program = NativeLibrary.GetMainProgramHandle();
        if (NativeLibrary.TryGetExport(program, "MPI_Init_thread", out _))
        {
            return program;
        }

        // Slurm sets MPICH's variables too, for either MPI.
        string[] names = OpenMpiCount is not null ? OpenMpi : MpichCount is not null ? [.. Mpich, .. OpenMpi] : [.. OpenMpi, .. Mpich];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library))
            {
                return library;
            }
        }

        throw new MpiException(
            $"no MPI library was found, such as {names[0]}. Install the package openmpi-bin or mpich, load your cluster's MPI module, " +
            $"or set {Override} to the library's path.");
    }

    /// <summary>Under another MPI's launcher, each process takes itself for the whole job.</summary>
    public static void RequireRankCount(int count)
    {
        if (count == 1 && RankCount is > 1 and int started)
        {
            throw new MpiException(
                $"{started} ranks were started, but MPI sees one. Use the mpiexec of the same MPI, give srun --mpi=pmix or --mpi=pmi2, " +
                $"or set {Override} to the library's path.");
        }
    }

    private static int? Number(string name) => int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : null;
}
