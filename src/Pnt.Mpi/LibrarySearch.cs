using System.Runtime.InteropServices;

namespace Pnt.Mpi;

/// <summary>Finds the MPI library that belongs with this process's launcher.</summary>
internal static class LibrarySearch
{
    public const string Override = "PNT_MPI_LIBRARY";

    // Intel MPI and MVAPICH have MPICH's binary interface, under the second of its names.
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

    public static nint Load()
    {
        if (Environment.GetEnvironmentVariable(Override) is [_, ..] path)
        {
            return NativeLibrary.TryLoad(path, out nint given) && IsMpi(given)
                ? given
                : throw new MpiException(
                    $"{Override} is {path}, which is no MPI library that can be loaded. Check the path, or unset it. " +
                    "Debian and Ubuntu have MPI in the packages openmpi-bin and mpich.");
        }

        // A program that is linked with MPI has the right one.
        nint program = NativeLibrary.GetMainProgramHandle();
        if (IsMpi(program))
        {
            return program;
        }

        // Slurm sets MPICH's variables too, for either MPI.
        string[] names = Launcher.IsOpenMpi ? OpenMpi : Launcher.MayBeMpich ? [.. Mpich, .. OpenMpi] : [.. OpenMpi, .. Mpich];

        // Conda and Spack keep their libraries off the loader's path, on which there may be another MPI.
        string[] candidates = [.. Loaded(names), .. Beside(Launcher.FindProgram(), names), .. names, .. Beside(MpiexecOnPath(), names)];
        foreach (string candidate in candidates)
        {
            if (NativeLibrary.TryLoad(candidate, out nint library))
            {
                return library;
            }
        }

        throw new MpiException(
            $"no MPI library was found, such as {names[0]}. Install the package openmpi-bin or mpich, load your cluster's MPI module, " +
            $"or set {Override} to the library's path.");
    }

    private static bool IsMpi(nint library) => NativeLibrary.TryGetExport(library, "MPI_Init_thread", out _);

    /// <summary>Those that a module such as mpi4py has loaded for itself.</summary>
    private static IEnumerable<string> Loaded(string[] names)
    {
        const string Maps = "/proc/self/maps";
        IEnumerable<string> lines = File.Exists(Maps) ? File.ReadLines(Maps) : [];
        return lines
            .Where(line => names.Any(name => Path.GetFileName(line).StartsWith(name, StringComparison.Ordinal)))
            .Select(line => line[line.IndexOf('/', StringComparison.Ordinal)..]);
    }

    private static IEnumerable<string> Beside(string? program, string[] names) =>
        Path.GetDirectoryName(Path.GetDirectoryName(program)) is { } prefix
            ? names.SelectMany(name => new[] { Path.Combine(prefix, "lib", name), Path.Combine(prefix, "lib64", name) })
            : [];

    private static string? MpiexecOnPath() => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Where(Path.IsPathRooted)
        .Select(folder => Path.Combine(folder, "mpiexec"))
        .FirstOrDefault(File.Exists);
}
