namespace Pnt.Solver;

/// <summary>The two ways to mark data: a mask is 0 where they are left out, and a map of bad pixels is 0 where they are kept.</summary>
internal static class Masks
{
    /// <summary>The mask that leaves out what either does. The first may be empty.</summary>
    public static double[] Without(ReadOnlySpan<double> mask, ReadOnlySpan<double> bad, Vocabulary names)
    {
        if (!mask.IsEmpty && mask.Length != bad.Length)
        {
            throw names.Refuse(Setting.BadPixels, $"its shape is not that of {names[Setting.Mask]}. Make them equal, or give only one.");
        }

        double[] kept = new double[bad.Length];
        for (int i = 0; i < kept.Length; i++)
        {
            kept[i] = bad[i] == 0 && FrameNoise.IsUsed(0, mask, i) ? 1 : 0;
        }

        return kept;
    }

    /// <summary>One that leaves out most of the data is more often the wrong way round than meant.</summary>
    public static void WarnIfReversed(
        ReadOnlySpan<double> mask, ReadOnlySpan<double> bad, Vocabulary names, Action<InversionWarning>? listener)
    {
        void Warn(Setting given, Setting other, int leftOut, int count, string marks)
        {
            if (leftOut > count / 2 && leftOut < count)
            {
                listener?.Invoke(new(
                    WarningKind.MaskReversed,
                    $"{names.Quote(given)}: it leaves out {(double)leftOut / count:0.#%} of the data. If it marks {marks}, give it as " +
                    $"{names[other]}."));
            }
        }

        Warn(Setting.Mask, Setting.BadPixels, mask.Count(0.0), mask.Length, "bad data with 1");
        Warn(Setting.BadPixels, Setting.Mask, bad.Length - bad.Count(0.0), bad.Length, "good data with 1");
    }
}
