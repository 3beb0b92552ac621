using static Pnt.Cli.TomoFlags;

namespace Pnt.Cli;

/// <summary>The angles, as a list from a file or as a range to spread over the views.</summary>
internal sealed class AngleInput
{
    private readonly Session _session;
    private readonly string _culprit;
    private readonly double[]? _listed;
    private readonly double _start, _stop;

    public AngleInput(Session session, string? stored)
    {
        _session = session;
        string text = session.Arguments[Angles] ?? stored ?? session.Arguments.Required(Angles);
        _culprit = $"{Angles} {text}";
        if (text.Split(':').Select(Arguments.ParseNumber).ToArray() is [double start, double stop])
        {
            (_start, _stop) = (start, stop);
            return;
        }

        DenseArray list = session.ReadDense(Angles, text);
        _listed =
            FrameLayout.Squeeze(list.Shape).Length == 1
                ? list.Values.ToArray()
                : throw new UsageException(
                    $"{_culprit}: its shape is {Shapes.Describe(list.Shape)}. Give one list, with FILE:COLUMN for a table.");
    }

    public int? Count => _listed?.Length;

    /// <summary>Counter-clockwise degrees for each view.</summary>
    public double[] For(int views, int detectors)
    {
        if (Count is { } count && count != views)
        {
            throw new UsageException($"{_culprit}: it has {count} angles, but the sinogram has {views} rows. " + (count == detectors
                ? "It looks transposed: rows must be angles. Add or remove --transpose."
                : "Give one angle for each."));
        }

        double[] angles = _listed ?? [.. Enumerable.Range(0, views).Select(view => _start + (_stop - _start) * view / views)];
        double span = angles.Max() - angles.Min();
        if (!double.IsFinite(span) || !Array.TrueForAll(angles, double.IsFinite) || (span == 0 && views > 1))
        {
            throw new UsageException($"{_culprit}: the angles must be finite, and must differ. Check them.");
        }

        bool isRadians = _session.Arguments.Has(Radians);
        if (!isRadians && views > 3 && span < 2.1 * Math.PI)
        {
            string doubt =
                $"{_culprit}: the angles span only {Wording.Number(span, 3)}, so they look like radians. Add --radians if they are.";
            _session.Warn(
                Math.Min(Math.Abs(span / Math.PI - 1), Math.Abs(span / Math.Tau - 1)) < 0.06 ? throw new UsageException(doubt) : doubt);
        }

        double unit = (isRadians ? 180 / Math.PI : 1) * (_session.Arguments.Has(Clockwise) ? -1 : 1);
        return Array.ConvertAll(angles, angle => unit * angle);
    }
}
