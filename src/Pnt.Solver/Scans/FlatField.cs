namespace Pnt.Solver;

/// <summary>The counts with no object and with no beam, for the wanted slices, which turn counts into line integrals.</summary>
internal sealed class FlatField
{
    private readonly int _detectors;
    private readonly double[] _flat;
    private readonly double[] _dark;

    private FlatField(int detectors, double[] flat, double[] dark)
    {
        _detectors = detectors;
        _flat = flat;
        _dark = dark;
    }

    /// <summary>Null if the data are line integrals already.</summary>
    public static FlatField? Of(ScanSettings scan, ScanStack stack, int detectors, Vocabulary names)
    {
        if (scan.Flat is null)
        {
            return scan.Dark is null
                ? null
                : throw names.Refuse(Setting.Dark, $"darks are of use only with flats. Add {names[Setting.Flat]}.");
        }

        double[] Mean(Setting setting, ShapedArray exposures) =>
            MeanExposure(exposures.Shape.Length == 2 && scan.IsTransposed ? exposures.Transposed() : exposures, stack, detectors)
            ?? throw names.Refuse(
                setting,
                $"its shape is {Wording.Shape(exposures.Shape)}. " +
                $"Give one or more exposures of {Wording.Shape(stack.AllSlices > 1 ? [stack.AllSlices, detectors] : [detectors])}.");

        double[] flat = Mean(Setting.Flat, scan.Flat);
        return new(detectors, flat, scan.Dark is null ? new double[flat.Length] : Mean(Setting.Dark, scan.Dark));
    }

    /// <summary>Beer and Lambert's law. Counts at or below the dark level say nothing, and become NaN, which leaves them out.</summary>
    public double[] LineIntegrals(ReadOnlySpan<double> counts, Workshop workshop)
    {
        double[] values = new double[counts.Length];
        int frameLength = counts.Length / (_flat.Length / _detectors);
        int lost = 0;
        for (int i = 0; i < values.Length; i++)
        {
            int cell = i / frameLength * _detectors + i % _detectors;
            double signal = counts[i] - _dark[cell];
            double beam = _flat[cell] - _dark[cell];
            lost += signal <= 0 || beam <= 0 ? 1 : 0;
            values[i] = signal > 0 && beam > 0 ? Math.Log(beam / signal) : double.NaN;
        }

        if (lost > 0)
        {
            workshop.Warn(
                WarningKind.CountsBelowDark, $"{lost:N0} counts, or their flats, are not above the dark level. They are masked, as NaN.");
        }

        return values;
    }

    /// <summary>The mean of however many exposures there are, as [slice, detector]. Null if they have another shape.</summary>
    private static double[]? MeanExposure(ShapedArray exposures, ScanStack stack, int detectors)
    {
        int[] shape = exposures.Shape is [int length, 1] ? [length] : exposures.Shape;
        if (shape is [] || shape[^1] != detectors || (stack.AllSlices > 1 && (shape.Length < 2 || shape[^2] != stack.AllSlices)))
        {
            return null;
        }

        double[] mean = new double[stack.SliceCount * detectors];
        int count = exposures.Values.Length / (stack.AllSlices * detectors);
        for (int exposure = 0; exposure < count; exposure++)
        {
            ReadOnlySpan<double> values = exposures.Values.Span[((exposure * stack.AllSlices + stack.FirstSlice) * detectors)..];
            for (int i = 0; i < mean.Length; i++)
            {
                mean[i] += values[i] / count;
            }
        }

        return mean;
    }
}
