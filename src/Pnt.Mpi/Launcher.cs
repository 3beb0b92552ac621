namespace Pnt.Mpi;

/// <summary>What can be told of the program that started this process. Each MPI works only under its own.</summary>
internal static class Launcher
{
    // The programs that start ranks for Open MPI 4, Open MPI 5 and MPICH.
    private static readonly string[] Programs = ["orterun", "orted", "prte", "prterun", "prted", "hydra_pmi_proxy"];

    /// <summary>The number of ranks that it has started, if it says.</summary>
    public static int? RankCount => OpenMpiCount ?? MpichCount ?? Number("SLURM_STEP_NUM_TASKS");

    /// <summary>For a message that must be given once, although MPI could not be started.</summary>
    public static bool IsFirstRank => (Number("OMPI_COMM_WORLD_RANK") ?? Number("PMI_RANK") ?? Number("SLURM_PROCID") ?? 0) == 0;

    public static bool IsOpenMpi => OpenMpiCount is not null;

    public static bool MayBeMpich => MpichCount is not null;

    private static int? OpenMpiCount => Number("OMPI_COMM_WORLD_SIZE");

    private static int? MpichCount => Number("PMI_SIZE");

    /// <summary>The path of the nearest ancestor that is an MPI's launcher. Null if there is none, or the system does not say.</summary>
    public static string? FindProgram()
    {
        try
        {
            for (string process = ParentOf("self"); process != "0"; process = ParentOf(process))
            {
                string? path = new FileInfo($"/proc/{process}/exe").LinkTarget;
                if (Programs.Contains(Path.GetFileName(path)))
                {
                    return path;
                }
            }

            return null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Under another MPI's launcher, each process takes itself for the whole job.</summary>
    public static void RequireRankCount(int count)
    {
        if (count == 1 && RankCount is > 1 and int started)
        {
            throw new MpiException(
                $"{started} ranks were started, but MPI sees one. Use the mpiexec of the same MPI, give srun --mpi=pmix or --mpi=pmi2, " +
                $"or set {LibrarySearch.Override} to the library's path.");
        }
    }

    private static string ParentOf(string process)
    {
        const string Key = "PPid:";
        string? line = File.ReadLines($"/proc/{process}/status").FirstOrDefault(line => line.StartsWith(Key, StringComparison.Ordinal));
        return line?[Key.Length..].Trim() ?? "0";
    }

    private static int? Number(string name) => int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : null;
}
