namespace Pnt.Solver;

/// <summary>A scan's angles: a list, or else a range to spread over the views, leaving out its end.</summary>
internal sealed record ScanAngles(ShapedArray? List, double Start = 0, double End = 0)
{
    // Degrees that span less than this are suspect. Within a share of π or 2π, they are surely radians.
    private const double LongestRadianSpan = 2.1 * Math.PI, NearWholeTurn = 0.06;
    private const int FewestToJudge = 4;

    public bool IsRadians { get; init; }

    public bool IsClockwise { get; init; }

    public int? Count => List?.Values.Length;

    /// <summary>Counter-clockwise degrees for each view.</summary>
    public double[] Degrees(int views, int detectors, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        if (List is not null && FrameLayout.Squeeze(List.Shape).Length > 1)
        {
            throw names.Refuse(
                Setting.Angles, $"its shape is {Wording.Shape(List.Shape)}. Give one list; if it is a table, {names.PickColumn}.");
        }

        if (Count is { } count && count != views)
        {
            string cure = count == detectors
                ? $"It looks transposed: rows must be angles. Add or remove {names.Switch(Setting.Transpose)}."
                : "Give one angle for each.";
            throw names.Refuse(Setting.Angles, $"it has {count} angles, but the sinogram has {views} rows. {cure}");
        }

        double[] angles = List?.Values.ToArray() ?? [.. Enumerable.Range(0, views).Select(view => Start + (End - Start) * view / views)];
        double span = angles.Max() - angles.Min();
        if (!double.IsFinite(span) || !Array.TrueForAll(angles, double.IsFinite) || (span == 0 && views > 1))
        {
            throw names.Refuse(Setting.Angles, "the angles must be finite, and must differ. Check them.");
        }

        if (!IsRadians && views >= FewestToJudge && span < LongestRadianSpan)
        {
            DoubtUnit(span, workshop);
        }

        double unit = (IsRadians ? 180 / Math.PI : 1) * (IsClockwise ? -1 : 1);
        return Array.ConvertAll(angles, angle => unit * angle);
    }

    private static void DoubtUnit(double span, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        string doubt = $"{names.Quote(Setting.Angles)}: the angles span only {Wording.Number(span, 3)}, so they look like radians. " +
            $"Add {names.Switch(Setting.Radians)} if they are.";
        if (Math.Min(Math.Abs(span / Math.PI - 1), Math.Abs(span / Math.Tau - 1)) < NearWholeTurn)
        {
            throw new SettingException(doubt);
        }

        workshop.Warn(WarningKind.AnglesLikeRadians, doubt);
    }
}
