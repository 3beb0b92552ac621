namespace Pnt.Cli;

/// <summary>The folder of a demo's results. It is created only when there is something to put in it.</summary>
internal sealed class OutputFolder
{
    private readonly string _path;
    private readonly List<string> _names = [];

    public OutputFolder(Arguments arguments, string defaultPath)
    {
        _path = arguments[CommonFlags.Folder] ?? defaultPath;
        if (File.Exists(_path))
        {
            throw new UsageException($"{_path}: this is a file. Name a folder with -o.");
        }
    }

    public void WriteProblem(TestProblem demo)
    {
        Write("truth", new(demo.Grid, demo.Truth));
        Write("data", new(demo.DataShape, demo.Data));
        Write("noise-std", new(demo.DataShape, demo.NoiseStandardDeviations), isPictured: false);
    }

    /// <summary>Writes an array as .npy, and as a picture too: an image, or a plot of a line.</summary>
    public void Write(string name, DenseArray array, bool isPictured = true)
    {
        ArrayFile.Write(Prepare($"{name}.npy"), array);
        if (isPictured && array.Shape.Length == 2)
        {
            ArrayFile.Write(Prepare($"{name}.png"), array);
        }
        else if (isPictured)
        {
            ReportFile.Write(Prepare($"{name}.svg"), new Chart("index", name) { Curves = [Curve.OfLine(name, array.Values)] }.ToDocument());
        }
    }

    public string Describe() => $"{Path.Join(_path, Path.DirectorySeparatorChar.ToString())}: {string.Join(' ', _names)}";

    /// <summary>The path for a file that is about to be written.</summary>
    public string Prepare(string name)
    {
        try
        {
            Directory.CreateDirectory(_path);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{_path}: the folder cannot be created. Name another with -o.");
        }

        _names.Add(name);
        return Path.Combine(_path, name);
    }
}
