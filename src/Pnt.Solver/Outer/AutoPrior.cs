namespace Pnt.Solver;

/// <summary>Picks the family of the prior for a blurred frame. docs/priors.md says what each rule rests on.</summary>
internal static class AutoPrior
{
    // Data that determine fewer parameters than this each are noise, or all but.
    private const double LeastInfluence = 0.003;

    // Detail of less kurtosis than the first is Gaussian. That of a smooth scene has few independent values, and may have the second.
    private const double GaussianKurtosis = 3.1, SmoothKurtosis = 3.6;

    // From the first ν on a scene may be smooth. A soft lens gives a photograph such a ν too, but within this many points, or else
    // below the second ν and with data that determine more parameters than this each.
    private const double SmoothNu = 1.5, LensLength = 6, LensNu = 2.5, LensInfluence = 0.07;

    // Bright things on a dark ground have this skewness, and a spectrum that falls by less than this power of the frequency.
    private const double EmitterSkewness = 1.4, EmitterSlope = 1;

    // Patches take one size of the noise for the whole picture, which suits counts whose variance spans no more than this factor.
    private const double PatchVarianceRange = 100;

    /// <summary>
    /// Takes the Matérn kernel that the frame's periodogram favours, and the distance between its closest points. A stack of light that is
    /// thinner than its PSF is a microscope's. Most of its unknowns lie unseen above and below it, where only the roughness prior is quick.
    /// </summary>
    public static PriorKind Pick(
        Extent frame, ReadOnlySpan<double> data, LearnedPrior gaussian, double spacing, NoiseLaw law, bool isThinStackOfLight)
    {
        if (isThinStackOfLight && gaussian.Influence >= LeastInfluence)
        {
            return PriorKind.Roughness;
        }

        int rank = new ActiveAxes(frame).Rank;
        var (kurtosis, skewness) = SceneTraits.Of(frame, data);
        var (low, high) = Finite.Range(data);
        double nu = gaussian.Kernel.MaternSmoothness!.Value, length = gaussian.Kernel.Length / spacing;
        double slope = SlopeOf(nu, length, rank);
        double range = law.IsPoisson ? law.VarianceAt(high) / law.VarianceAt(low + law.Gain!.Value) : 1;
        bool mayBeLens = length <= LensLength || (rank == 2 && nu < LensNu && gaussian.Influence >= LensInfluence);
        bool isSmooth = nu >= SmoothNu && (kurtosis < SmoothKurtosis || !mayBeLens);
        if (gaussian.Influence < LeastInfluence || kurtosis < GaussianKurtosis || isSmooth)
        {
            return PriorKind.Gaussian;
        }

        bool isEmitters = skewness > EmitterSkewness && (slope < EmitterSlope || law.IsPoisson || rank != 2);
        return isEmitters || range > PatchVarianceRange ? PriorKind.Roughness
            : rank == 2 ? PriorKind.Patches
            : nu < 1 ? PriorKind.TotalVariation
            : PriorKind.Gaussian;
    }

    /// <summary>The power by which a Matérn spectrum falls between two middle frequencies, in radians a point.</summary>
    private static double SlopeOf(double nu, double length, int rank)
    {
        const double Low = 0.15, High = 0.6;
        double corner = 2 * nu / (length * length);
        return (nu + rank / 2.0) * Math.Log((corner + High * High) / (corner + Low * Low)) / Math.Log(High / Low);
    }
}
