namespace Pnt.Mpi;

/// <summary>MPI could not be started, or another rank has failed. The message names the cause.</summary>
public sealed class MpiException : IOException
{
    internal MpiException(string message)
        : base(message)
    {
    }
}
