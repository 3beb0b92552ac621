using static Pnt.Cli.TomoFlags;

namespace Pnt.Cli;

/// <summary>The job that the flags of tomo describe. A Data Exchange or NXtomo file supplies whatever they leave out.</summary>
internal sealed class ScanInput
{
    private readonly Intake _intake;
    private readonly string _path;
    private readonly ScanFile? _file;

    private ScanInput(Intake intake)
    {
        _intake = intake;
        _path = intake.Title(Data);
        _file = ScanFile.Of(_path, intake.Files);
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

    /// <summary>The outputs are written as the slabs come, unless something needs all of them at once.</summary>
    private bool MayStream() => !Arguments.Has(CommonFlags.SamplesOut) && !Arguments.Has(CommonFlags.NoiseLevel) &&
        ((Flag[])[CommonFlags.Output, CommonFlags.StdOut]).All(flag => Arguments[flag] is not { } path || StackWriter.Suits(path));

    private Job Load()
    {
        string[]? series = InputFiles.Series(Data, _path);
        ScanSettings scan = ReadSettings(isViews: series is not null);
        ScanProblem.RequireGeometry(scan, _intake.Names);
        IViews views = Open(Data, _file?.Views, series);
        try
        {
            var stack = new ScanStack(views.Shape, scan, _intake.Workshop);
            ShapedArray? flat = scan.FindsFlat ? null : ReadField(Flat, Setting.Flat, _file?.Flat);
            bool hasDark = flat is not null || scan.FindsFlat || Arguments.Has(Dark);
            scan = scan with { Flat = flat, Dark = hasDark ? ReadField(Dark, Setting.Dark, _file?.Dark) : null };
            ShapedArray Read(int first, int count) =>
                views.Read(views.Shape.Length == 3 ? new(stack.SliceAxis, stack.FirstSlice + first, count) : null);
            return new(_path, ScanProblem.Pose(Read, stack, scan, MayStream(), _intake.Workshop)) { Source = views };
        }
        catch
        {
            views.Dispose();
            throw;
        }
    }

    private ScanSettings ReadSettings(bool isViews)
    {
        bool findsCenter = Arguments[Center] == "auto";
        StackOrder? order = _file?.Views.IsBySlices == true ? StackOrder.Sinograms
            : _file is not null || isViews ? StackOrder.Projections
            : null;
        if (isViews && Arguments.Choice<StackOrder>(Stack) == StackOrder.Sinograms && Arguments.Has(Slices))
        {
            throw Arguments.Refuse(Slices, "each file is a slice already. Pick the files with a pattern in quotes.");
        }

        return new()
        {
            Beam = Arguments.Choice<Beam>(Geometry) ?? Beam.Parallel,
            Size = Arguments.Integer(Size, 1),
            PixelSize = Arguments.Positive(PixelSize),
            DetectorPitch = Arguments.Positive(Pitch),
            FindsCenter = findsCenter,
            Center = findsCenter ? null : Arguments.Number(Center, _ => true, "auto, or a detector index"),
            CenterRow = Arguments.Number(CenterRow, _ => true, "a row's index"),
            IsHorizontal = Arguments.Choice(Axis, ("vertical", false), ("horizontal", true)) ?? _file?.Views.IsTransposed ?? false,
            SourceToAxis = Arguments.Positive(SourceOrigin),
            SourceToDetector = Arguments.Positive(SourceDetector),
            Order = Arguments.Choice<StackOrder>(Stack) ?? order,
            Slices = Arguments[Slices] is { } slices ? ParseSlices(slices) : null,
            IsTransposed = Arguments.Has(Transpose),
            FindsFlat = Arguments[Flat] == "auto",
            Angles = ReadAngles() with
            {
                IsRadians = Arguments.Has(Radians) || (!Arguments.Has(Angles) && _file?.IsRadians == true),
                IsClockwise = Arguments.Has(Clockwise),
            },
        };
    }

    private ScanAngles ReadAngles()
    {
        if (!Arguments.Has(Angles) && _file is { Angles: null, Views.Frames: null })
        {
            // That is Data Exchange's own default.
            _intake.Names.QuoteAs(Setting.Angles, "0:180");
            _intake.Files.Note($"{_path} has no angles, so its views are spread over 0:180. Give {Angles} if that is wrong.");
            return new(null, 0, 180);
        }

        if (!Arguments.Has(Angles) && _file?.Angles is { } stored)
        {
            _intake.Names.QuoteAs(Setting.Angles, $"{Angles} {stored.Location}");
            ShapedArray all = _intake.Files.Borrow(Angles, stored.Location, null);
            return new(stored.Frames is { } frames ? new([frames.Length], Array.ConvertAll(frames, frame => all.Values.Span[frame])) : all);
        }

        return Arguments.Required(Angles).Split(':').Select(Decimals.Parse).ToArray() switch
        {
            [double start, double end] => new(null, start, end),
            [double start, double end, double step] => new(null, start, end) { Step = step },
            _ => new(InputFiles.Shaped(_intake.Files.ReadDense(Angles))),
        };
    }

    /// <summary>A flag's number, file or files, or else the dataset that stands in for it.</summary>
    private ShapedArray? ReadField(Flag flag, Setting setting, ScanFile.Part? stored)
    {
        if (Arguments[flag] is { } text && Arguments.LooksLikeNumber(text))
        {
            return ShapedArray.Of(Arguments.Number(flag, _ => true, "a number of counts, or a file")!.Value);
        }

        stored = Arguments.Has(flag) ? null : stored;
        if ((stored?.Location ?? Arguments[flag]) is not { } location)
        {
            return null;
        }

        _intake.Names.QuoteAs(setting, $"{flag} {location}");
        using IViews views = Open(flag, stored, stored is null ? InputFiles.Series(flag, location) : null);
        ShapedArray exposures = views.Read(null);

        // In a file of sinograms the flats may have that order too, with or without saying so.
        bool isBySlices = stored is not null && exposures.Shape.Length == 3 && (stored.IsBySlices ||
            (stored.Outline.Axes is null && _file!.Views.IsBySlices && exposures.Shape[1] != _file.Views.Outline.Shape[0]));
        return isBySlices ? exposures.WithFirstAxesSwapped() : exposures;
    }

    private IViews Open(Flag flag, ScanFile.Part? stored, string[]? series)
    {
        // A temporary folder may be held in memory, and the output's is known to have room for something of this size.
        string? beside = Arguments[CommonFlags.Output] is { } output ? Path.GetDirectoryName(PendingFile.DestinationOf(output)) : null;
        return series is not null
            ? new FolderViews(_intake.Files, flag, series, beside ?? Path.GetTempPath(), isShared: _intake.Workshop.Ranks.Count > 1)
            : new FileViews(_intake.Files, flag, stored?.Location ?? Arguments.Required(flag), stored?.Frames);
    }
}
