namespace Pnt.Solver;

/// <summary>A scan's angles: a list, or else a range to spread over the views, leaving out its end.</summary>
internal sealed record ScanAngles(ShapedArray? List, double Start = 0, double End = 0)
{
    // Degrees that span less than this are suspect. Within a share of π or 2π, they are surely radians.
    private const double LongestRadianSpan = 2.1 * Math.PI, NearWholeTurn = 0.06;
    private const int FewestToJudge = 4;

    /// <summary>If it is given, the range is taken in these steps, and need not be spread.</summary>
    public double? Step { get; init; }

    /// <summary>Whether the last view lies at the range's end.</summary>
    public bool IncludesEnd { get; init; }

    public bool IsRadians { get; init; }

    public bool IsClockwise { get; init; }

    public int? Count => List?.Values.Length;

    /// <summary>The half turns of a range that is spread over the views, if they are a whole number; else 0.</summary>
    public int HalfTurns => List is null && Step is null && Math.Abs(End - Start) / (IsRadians ? Math.PI : 180) is var halves &&
        Math.Abs(halves - Math.Round(halves)) < 1e-3 ? int.CreateSaturating(Math.Round(halves)) : 0;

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

        int steps = IncludesEnd ? views - 1 : views;
        double[] angles = List?.Values.ToArray() ??
            [.. Enumerable.Range(0, views).Select(view => Start + (Step * view ?? (End - Start) * view / steps))];
        RequireSteps(views, names);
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

    /// <summary>The end may be one of the angles or not, as the views require.</summary>
    private void RequireSteps(int views, Vocabulary names)
    {
        const double Rounding = 1e-6;
        if ((End - Start) / Step is { } steps && !(steps > views - 1 - Rounding && steps < views + Rounding))
        {
            double count = double.IsFinite(steps) ? Math.Max(Math.Ceiling(steps - Rounding), 0) : 0;
            throw names.Refuse(
                Setting.Angles,
                $"that makes {count} angles, but there are {views} views. The order is START:STOP:STEP; or leave out the step.");
        }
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
