using static Pnt.Cli.TomoFlags;

namespace Pnt.Cli;

/// <summary>The job that the flags of tomo describe. A Data Exchange file supplies whatever they leave out.</summary>
internal sealed class ScanInput
{
    private const string Counts = "exchange/data";

    private readonly Intake _intake;
    private readonly string _path;
    private readonly IReadOnlyList<ArrayEntry> _entries;
    private readonly ArrayEntry? _counts;

    private ScanInput(Intake intake)
    {
        _intake = intake;
        _path = intake.Title(Sinogram);
        bool isHdf5 = File.Exists(_path) && Path.GetExtension(_path).ToLowerInvariant() is ".h5" or ".hdf5" or ".hdf";
        _entries = isHdf5 ? ArrayFile.List(_path) : [];
        _counts = _entries.FirstOrDefault(entry => entry.Name == Counts && entry.Shape.Length == 3);
    }

    private Arguments Arguments => _intake.Arguments;

    public static Job Load(Intake intake) => new ScanInput(intake).Load();

    /// <summary>An index or a range. One that cannot be read starts at −1, and is then refused with the stack's length.</summary>
    private static (int Start, int? End) ParseSlices(string text)
    {
        static int Index(string part) => int.TryParse(part, out int index) ? index : -1;
        return text.Split(':') switch
        {
            [var only] => (Index(only), Index(only) + 1),
            [var start, var end] => (start.Length == 0 ? 0 : Index(start), end.Length == 0 ? null : Index(end)),
            _ => (-1, null),
        };
    }

    private Job Load()
    {
        ScanSettings scan = ReadSettings();
        ScanProblem.RequireGeometry(scan, _intake.Names);

        // A Data Exchange file can be far larger than memory, so only its chosen slices are read.
        ShapedArray? whole = _counts is null ? _intake.Files.ReadGrey(Sinogram) : null;
        var stack = new ScanStack(whole?.Shape ?? _counts!.Shape.ToArray(), scan, _intake.Workshop);
        ShapedArray data = whole
            ?? _intake.Files.ReadGrey(Sinogram, Stored(Counts), new(stack.SliceAxis, stack.FirstSlice, stack.SliceCount));
        ShapedArray? flat = ReadField(Flat, Setting.Flat, "exchange/data_white");
        ShapedArray? dark = flat is not null || Arguments.Has(Dark) ? ReadField(Dark, Setting.Dark, "exchange/data_dark") : null;
        return new(_path, ScanProblem.Pose(data, stack, scan with { Flat = flat, Dark = dark }, _intake.Workshop));
    }

    private ScanSettings ReadSettings()
    {
        bool findsCenter = Arguments[Center] == "auto";
        return new()
        {
            Beam = Arguments.Choice<Beam>(Geometry) ?? Beam.Parallel,
            Size = Arguments.Integer(Size, 1),
            PixelSize = Arguments.Positive(PixelSize),
            DetectorPitch = Arguments.Positive(Pitch),
            FindsCenter = findsCenter,
            Center = findsCenter ? null : Arguments.Number(Center, _ => true, "auto, or a detector index"),
            SourceToAxis = Arguments.Positive(SourceOrigin),
            SourceToDetector = Arguments.Positive(SourceDetector),
            Order = Arguments.Choice<StackOrder>(Stack) ?? (_counts is null ? null : StackOrder.Projections),
            Slices = Arguments[Slices] is { } slices ? ParseSlices(slices) : null,
            IsTransposed = Arguments.Has(Transpose),
            Angles = ReadAngles() with { IsRadians = Arguments.Has(Radians), IsClockwise = Arguments.Has(Clockwise) },
        };
    }

    private ScanAngles ReadAngles()
    {
        string text = Locate(Angles, Setting.Angles, "exchange/theta") ?? Arguments.Required(Angles);
        return text.Split(':').Select(Decimals.Parse).ToArray() is [double start, double end]
            ? new(null, start, end)
            : new(InputFiles.Shaped(_intake.Files.ReadDense(Angles, text)));
    }

    private ShapedArray? ReadField(Flag flag, Setting setting, string dataset) =>
        Locate(flag, setting, dataset) is { } location ? _intake.Files.ReadGrey(flag, location) : null;

    /// <summary>A flag's value, or else the dataset that stands in for it.</summary>
    private string? Locate(Flag flag, Setting setting, string dataset)
    {
        string? location = Arguments[flag] ?? Stored(dataset);
        if (location is not null)
        {
            _intake.Names.QuoteAs(setting, $"{flag} {location}");
        }

        return location;
    }

    private string? Stored(string dataset) =>
        _counts is not null && _entries.Any(entry => entry.Name == dataset) ? $"{_path}:{dataset}" : null;
}
