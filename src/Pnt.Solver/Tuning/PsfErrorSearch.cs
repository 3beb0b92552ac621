namespace Pnt.Solver;

/// <summary>
/// Chooses the error of a PSF by doublings. Gains in the evidence are counted for each parameter that the data determine.
/// </summary>
internal static class PsfErrorSearch
{
    // Photographs with an exact PSF gain up to 0.01 from a PSF error, because the prior is not quite theirs.
    private const double GainPerParameter = 0.02;
    private const double LeastGain = 12;

    // The evidence likes a larger error than is best for the picture, so only a gain of this size lets it double twice.
    private const double GrossMisfit = 0.3;
    private const double First = 0.06, Least = 0.03, Most = 0.24;

    /// <summary>Takes −2 log p as a function of the error, which should remember its values, and the parameters at an error of 0.</summary>
    public static double Best(Func<double, double> cost, double influence)
    {
        double needed = Math.Max(LeastGain, GainPerParameter * influence);
        double Gain(double error) => cost(0) - cost(error);
        bool MayGrow(double error) => error == First || (error < Most && Gain(error) > GrossMisfit * influence);
        double error = First;
        if (!double.IsFinite(cost(0)) || Gain(error) <= needed / 2)
        {
            return 0;
        }

        while (MayGrow(error) && Gain(2 * error) > Gain(error) + needed)
        {
            error *= 2;
        }

        error = error == First && Gain(Least) > Gain(error) ? Least : error;
        return Gain(error) > needed ? error : 0;
    }
}
