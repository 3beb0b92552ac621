using static Pnt.Cli.TomoFlags;

namespace Pnt.Cli;

/// <summary>A scan's files, brought to line integrals as [slice, angle, detector].</summary>
internal sealed class ScanInput
{
    private const string Exchange = "exchange/data";

    private readonly Session _session;
    private readonly int _sliceAxis;
    private readonly int _allSlices = 1;
    private readonly (int Start, int Count) _slices = (0, 1);

    public ScanInput(Session session)
    {
        _session = session;
        Arguments arguments = session.Arguments;
        string path = arguments.Required(Sinogram);
        IReadOnlyList<ArrayEntry> entries =
            File.Exists(path) && Path.GetExtension(path).ToLowerInvariant() is ".h5" or ".hdf5" or ".hdf" ? ArrayFile.List(path) : [];
        ArrayEntry? counts = entries.FirstOrDefault(entry => entry.Name == Exchange && entry.Shape.Length == 3);
        string? Stored(string name) => counts is not null && entries.Any(entry => entry.Name == name) ? $"{path}:{name}" : null;
        var angles = new AngleInput(session, Stored("exchange/theta"));

        // A Data Exchange file can be far larger than memory, so only its chosen slices are read.
        DenseArray? whole = counts is null ? Grey.Of(session.ReadDense(Sinogram)) : null;
        int[] shape = counts?.Shape.ToArray() ?? whole!.Shape.ToArray();
        if (shape.Length is not (2 or 3) || (shape.Length == 3 && arguments.Has(Transpose)) || (shape.Length == 2 && arguments.Has(Slices)))
        {
            throw arguments.Refuse(
                Sinogram,
                $"its shape is {Shapes.Describe(shape)}. Give an array [angle, detector], or a stack of them; "
                    + "--transpose is for the first, and --slices for the second.");
        }

        if (shape.Length == 3)
        {
            _sliceAxis = arguments.Choice(Stack, ("sinograms", 0), ("projections", 1))
                ?? (counts is not null ? 1 : GuessSliceAxis(shape, angles.Count));
            _allSlices = shape[_sliceAxis];
            _slices = ChooseSlices();
        }

        DenseArray data = whole is null
            ? Rearranged(session.ReadDense(Sinogram, Stored(Exchange), new(_sliceAxis, _slices.Start, _slices.Count)), 0)
            : Arrange(whole);
        Detectors = data.Shape[^1];
        Degrees = angles.For(data.Shape[^2], Detectors);
        Layout = new(data.Shape[^2..].ToArray())
        {
            StackLength = _slices.Count > 1 ? _slices.Count : null,
            FirstFrame = _slices.Start,
            Arrange = Arrange,
        };
        string? flat = arguments[Flat] ?? Stored("exchange/data_white"), dark = arguments[Dark] ?? Stored("exchange/data_dark");
        Sinograms = new(
            Layout.Shape,
            flat is not null ? Attenuation(data, MeanField(Flat, flat), dark is null ? null : MeanField(Dark, dark))
                : arguments.Has(Dark) ? throw arguments.Refuse(Dark, "darks are of use only with flats. Add --flat.")
                : data.Values);
        WarnIfTransposed(angles);
    }

    public int Detectors { get; }

    public double[] Degrees { get; }

    public FrameLayout Layout { get; }

    public DenseArray Sinograms { get; }

    public ReadOnlyMemory<double> MiddleSinogram => Layout.Extract(Sinograms.Values, Layout.Count / 2);

    /// <summary>The spread of some sums, relative to their mean.</summary>
    private static double Variation(double[] sums) => Math.Sqrt(sums.Average(sum => sum * sum) / Math.Pow(sums.Average(), 2) - 1 + 1e-12);

    private int GuessSliceAxis(int[] shape, int? angleCount)
    {
        if (shape[0] != shape[1] && (angleCount == shape[0] || angleCount == shape[1]))
        {
            return angleCount == shape[0] ? 1 : 0;
        }

        int axis = shape[0] >= shape[1] ? 1 : 0;
        _session.Warn(
            $"the stack is taken as {shape[1 - axis]} angles of {shape[axis]} slices. " +
            $"If that is wrong, add --stack {(axis == 1 ? "sinograms" : "projections")}.");
        return axis;
    }

    private (int Start, int Count) ChooseSlices()
    {
        int Index(string text, int fallback) => text.Length == 0 ? fallback : int.TryParse(text, out int index) ? index : -1;
        var (start, stop) = (_session.Arguments[Slices] ?? ":").Split(':') switch
        {
            [var only] => (Index(only, -1), Index(only, -1) + 1),
            [var first, var end] => (Index(first, 0), Index(end, _allSlices)),
            _ => (-1, -1),
        };
        return start >= 0 && start < stop && stop <= _allSlices
            ? (start, stop - start)
            : throw _session.Arguments.Refuse(
                Slices,
                $"the stack has {_allSlices} slices. Give an index, or a range within 0:{_allSlices}.");
    }

    /// <summary>Brings an array that is laid out as the data's file into the order of the sinograms.</summary>
    private DenseArray Arrange(DenseArray array) =>
        array.Shape.Length == 3 && array.Shape[_sliceAxis] == _allSlices ? Rearranged(array, _slices.Start)
        : array.Shape.Length == 2 && _session.Arguments.Has(Transpose) ? array.Transpose()
        : array;

    private DenseArray Rearranged(DenseArray stack, int firstSlice)
    {
        var (views, width) = (stack.Shape[1 - _sliceAxis], stack.Shape[2]);
        _session.Memory.Spend(sizeof(double) * (long)_slices.Count * views * width);
        double[] values = new double[_slices.Count * views * width];
        for (int line = 0; line < _slices.Count * views; line++)
        {
            var (slice, view) = (firstSlice + line / views, line % views);
            int source = _sliceAxis == 0 ? slice * views + view : view * stack.Shape[1] + slice;
            stack.Values.Span.Slice(source * width, width).CopyTo(values.AsSpan(line * width));
        }

        return new([_slices.Count, views, width], values);
    }

    /// <summary>The mean of however many exposures a file holds, as [slice, detector] for the chosen slices.</summary>
    private double[] MeanField(Flag flag, string location)
    {
        DenseArray exposures = Grey.Of(_session.ReadDense(flag, location));
        exposures = exposures.Shape.Length == 2 && _session.Arguments.Has(Transpose) ? exposures.Transpose() : exposures;
        int[] shape = exposures.Shape is [_, 1] ? [exposures.Shape[0]] : exposures.Shape.ToArray();
        if (shape is [] || shape[^1] != Detectors || (_allSlices > 1 && (shape.Length < 2 || shape[^2] != _allSlices)))
        {
            string frame = _allSlices > 1 ? $"{_allSlices}×{Detectors}" : $"{Detectors}";
            throw new UsageException(
                $"{flag} {location}: its shape is {Shapes.Describe(exposures.Shape)}. Give one or more exposures of {frame}.");
        }

        double[] mean = new double[_slices.Count * Detectors];
        int count = exposures.Values.Length / (_allSlices * Detectors);
        for (int exposure = 0; exposure < count; exposure++)
        {
            ReadOnlySpan<double> values = exposures.Values.Span[((exposure * _allSlices + _slices.Start) * Detectors)..];
            for (int i = 0; i < mean.Length; i++)
            {
                mean[i] += values[i] / count;
            }
        }

        return mean;
    }

    /// <summary>Beer and Lambert's law. Counts at or below the dark level say nothing, and become NaN, which leaves them out.</summary>
    private double[] Attenuation(DenseArray counts, double[] flat, double[]? dark)
    {
        double[] values = counts.Values.ToArray();
        _session.Memory.Spend(sizeof(double) * (long)values.Length);
        int lost = 0;
        for (int i = 0, frameLength = Layout.FrameLength; i < values.Length; i++)
        {
            int cell = i / frameLength * Detectors + i % Detectors;
            var (signal, beam) = (values[i] - (dark?[cell] ?? 0), flat[cell] - (dark?[cell] ?? 0));
            lost += signal <= 0 || beam <= 0 ? 1 : 0;
            values[i] = signal > 0 && beam > 0 ? Math.Log(beam / signal) : double.NaN;
        }

        if (lost > 0)
        {
            _session.Warn($"{lost:N0} counts, or their flats, are not above the dark level. They are masked, as NaN.");
        }

        return values;
    }

    /// <summary>Every view sees the same mass, so a sinogram's rows have nearly equal sums, and its columns do not.</summary>
    private void WarnIfTransposed(AngleInput angles)
    {
        const double Contrast = 4;
        double[][] rows = [.. MiddleSinogram.ToArray().Select(value => double.IsFinite(value) ? value : 0).Chunk(Detectors)];
        double[] columnSums = [.. Enumerable.Range(0, Detectors).Select(column => rows.Sum(row => row[column]))];
        if (
            (angles.Count ?? Detectors) == Detectors
            && Variation([.. rows.Select(row => row.Sum())]) > Contrast * Variation(columnSums) + 0.05)
        {
            _session.Warn(
                "the sinogram looks transposed: its columns have equal sums, as views should. If they are the angles, add --transpose.");
        }
    }
}
