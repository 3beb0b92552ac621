using System.Diagnostics;

namespace Pnt.Cli;

/// <summary>One run of a command: its arguments, threads, memory, files and messages.</summary>
internal sealed class Session : IDisposable
{
    private readonly long _start = Stopwatch.GetTimestamp();
    private readonly List<IDisposable> _owned = [];
    private WorkerTeam? _team;

    public Session(Arguments arguments, Terminal terminal)
    {
        Arguments = arguments;
        Terminal = terminal;
        Memory = new(arguments.Bytes(CommonFlags.Memory));
    }

    public Arguments Arguments { get; }

    public Terminal Terminal { get; }

    public MemoryBudget Memory { get; }

    public WorkerTeam Team => _team ??=
        Arguments.Integer(CommonFlags.Threads, 1, WorkerTeam.MaxThreadCount) is { } count ? Own(new WorkerTeam(count)) : WorkerTeam.Shared;

    public bool IsQuiet => Arguments.Has(CommonFlags.Quiet);

    public double ElapsedSeconds => Stopwatch.GetElapsedTime(_start).TotalSeconds;

    public T Own<T>(T resource)
        where T : IDisposable
    {
        _owned.Add(resource);
        return resource;
    }

    /// <summary>Reads the file that a flag names, or one that stands in for it.</summary>
    public DataArray Read(Flag flag, string? location = null, AxisRange? part = null)
    {
        location ??= Arguments.Required(flag);
        DataArray array;
        try
        {
            array = ArrayFile.Read(location, new() { MemoryLimit = Memory.Limit, MapsLargeFiles = true, Part = part });
        }
        catch (ArrayFileException failure) when (!flag.IsPositional)
        {
            throw new UsageException($"{flag} {failure.Message}");
        }

        foreach (string note in array.Notes)
        {
            Note($"{location}: {note}");
        }

        Memory.Spend(array is SparseArray sparse ? 12L * sparse.Values.Length : sizeof(double) * (long)array.ToDense().Values.Length);
        return array;
    }

    /// <summary>Reads a file that must hold at least one value, with every zero stored.</summary>
    public DenseArray ReadDense(Flag flag, string? location = null, AxisRange? part = null)
    {
        DenseArray array = UsageException.Blame(Arguments.Quote(flag), Read(flag, location, part).ToDense);
        return array.Values.IsEmpty ? throw Arguments.Refuse(flag, "the array is empty. Check that it is the right one.") : array;
    }

    public DenseArray ReadCovariance(Flag flag, int size, string what)
    {
        DenseArray matrix = ReadDense(flag);
        return matrix.Shape.SequenceEqual([size, size])
            ? matrix
            : throw Arguments.Refuse(
                flag,
                $"its shape is {Shapes.Describe(matrix.Shape)}, but {size} {what} need a {size}×{size} covariance.");
    }

    public void Write(string path, DenseArray array)
    {
        if (ArrayFile.Write(path, array) is { } note)
        {
            // Stretching is routine, but clipping loses values.
            Action<string> tell = array.IntegerDepth == 0 ? Note : Warn;
            tell($"{path}: {note}");
        }
    }

    /// <summary>Something that a user may like to know. It is silenced by --quiet.</summary>
    public void Note(string message)
    {
        if (!IsQuiet)
        {
            Terminal.Error.WriteLine($"note: {message}");
        }
    }

    /// <summary>Something that may make the result wrong.</summary>
    public void Warn(string message) => Terminal.Error.WriteLine($"warning: {message}");

    public void Dispose()
    {
        _owned.Reverse();
        _owned.ForEach(resource => resource.Dispose());
    }
}
