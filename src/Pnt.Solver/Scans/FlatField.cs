namespace Pnt.Solver;

/// <summary>The counts with no object and with no beam, for the wanted slices, which turn counts into line integrals.</summary>
internal sealed class FlatField
{
    private readonly ScanStack _stack;
    private readonly bool _isCone;
    private readonly double[]? _flat;
    private readonly double[] _dark;

    /// <summary>With no flat, each view's own air is taken.</summary>
    private FlatField(ScanStack stack, bool isCone, double[]? flat, double[] dark)
    {
        _stack = stack;
        _isCone = isCone;
        _flat = flat;
        _dark = dark;
    }

    /// <summary>Null if the data are line integrals already.</summary>
    public static FlatField? Of(ScanSettings scan, ScanStack stack, Vocabulary names)
    {
        if (scan is { Flat: null, FindsFlat: false })
        {
            return scan.Dark is null
                ? null
                : throw names.Refuse(Setting.Dark, $"darks are of use only with flats. Add {names[Setting.Flat]}.");
        }

        if (scan is { Flat: not null, FindsFlat: true })
        {
            throw names.Refuse(Setting.Flat, "it is also to be found. Ask for one or the other.");
        }

        int[] view = stack.AllSlices == 1 ? [stack.Detectors]
            : scan.IsHorizontal ? [stack.Detectors, stack.AllSlices]
            : [stack.AllSlices, stack.Detectors];
        double[] Mean(Setting setting, ShapedArray exposures) =>
            MeanExposure(
                exposures.Shape.Length == 2 && scan.IsTransposed ? exposures.Transposed() : exposures, stack, view, scan.IsHorizontal)
            ?? throw names.Refuse(
                setting,
                $"its shape is {Wording.Shape(exposures.Shape)}. Give a number, or one or more exposures of {Wording.Shape(view)}.");

        double[] dark = Mean(Setting.Dark, scan.Dark ?? ShapedArray.Of(0));
        return new(stack, scan.Beam == Beam.Cone, scan.Flat is null ? null : Mean(Setting.Flat, scan.Flat), dark);
    }

    public static void WarnOfLost(long lost, Workshop workshop)
    {
        if (lost > 0)
        {
            workshop.Warn(
                WarningKind.CountsBelowDark, $"{lost:N0} counts, or their flats, are not above the dark level. They are masked, as NaN.");
        }
    }

    /// <summary>
    /// Beer and Lambert's law, for arranged counts of some of the wanted slices. Those at or below the dark level say nothing,
    /// and become NaN, which leaves them out. Each frame's are counted. The ranks are those that have the other rows of a cone.
    /// </summary>
    public void Convert(ReadOnlySpan<double> counts, Interval slices, Span<double> values, Span<long> lostCounts, Communicator ranks)
    {
        int width = (_isCone ? slices.Count : 1) * _stack.Detectors, length = _stack.Views * width;
        lostCounts.Clear();
        for (int start = 0, cell = slices.Start * _stack.Detectors; start < counts.Length; start += length, cell += width)
        {
            Span<double> frame = values.Slice(start, length);
            ReadOnlySpan<double> dark = _dark.AsSpan(cell, width), flat = _flat is null ? default : _flat.AsSpan(cell, width);
            for (int view = 0, i = 0; view < _stack.Views; view++)
            {
                for (int j = 0; j < width; j++, i++)
                {
                    frame[i] = counts[start + i] - dark[j];
                }
            }

            double[]? air = _flat is null ? OwnAir.Of(frame, width, ranks) : null;
            long lost = 0;
            for (int view = 0, i = 0; view < _stack.Views; view++)
            {
                for (int j = 0; j < width; j++, i++)
                {
                    double beam = air?[view] ?? flat[j] - dark[j];
                    lost += frame[i] <= 0 || beam <= 0 ? 1 : 0;
                    frame[i] = frame[i] > 0 && beam > 0 ? Math.Log(beam / frame[i]) : double.NaN;
                }
            }

            lostCounts[start / length] = lost;
        }
    }

    /// <summary>The mean of however many exposures there are, as [slice, detector]. Null if they have another shape than a view.</summary>
    private static double[]? MeanExposure(ShapedArray exposures, ScanStack stack, int[] view, bool isHorizontal)
    {
        int[] shape = exposures.Shape is [_, 1] || (isHorizontal && stack.AllSlices == 1 && exposures.Shape is [_, _, 1])
            ? exposures.Shape[..^1]
            : exposures.Shape;
        double[] mean = new double[stack.SliceCount * stack.Detectors];
        if (shape is [])
        {
            Array.Fill(mean, exposures.Values.Span[0]);
            return mean;
        }

        if (!shape.AsSpan().EndsWith(view))
        {
            return null;
        }

        int size = stack.AllSlices * stack.Detectors, count = exposures.Values.Length / size;
        for (int exposure = 0; exposure < count; exposure++)
        {
            ReadOnlySpan<double> values = exposures.Values.Span.Slice(exposure * size, size);
            for (int i = 0; i < mean.Length; i++)
            {
                var (slice, detector) = Math.DivRem(stack.FirstSlice * stack.Detectors + i, stack.Detectors);
                mean[i] += values[isHorizontal ? detector * stack.AllSlices + slice : slice * stack.Detectors + detector] / count;
            }
        }

        return mean;
    }
}
