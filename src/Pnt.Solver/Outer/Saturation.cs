namespace Pnt.Solver;

/// <summary>What saturated data still say: that the scene is at least that bright.</summary>
internal static class Saturation
{
    // An unknown with more than this share of its light in saturated data is all but unseen.
    private const double UnseenShare = 0.9;

    /// <summary>
    /// Raises the unknowns that only saturated data see, so that a white sky stays white. The last two vectors are scratch.
    /// </summary>
    public static void Lift(LinearOperator model, Likelihood likelihood, Span<double> x, Span<double> marks, Span<double> shares)
    {
        ReadOnlySpan<Standing> standings = likelihood.Standings;
        if (model.Form is not { LevelGain: > 0 and double gain })
        {
            return;
        }

        double rail = double.PositiveInfinity;
        for (int i = 0; i < marks.Length; i++)
        {
            marks[i] = standings[i] == Standing.Saturated ? 1 : 0;
            rail = marks[i] > 0 ? Math.Min(rail, likelihood.Data[i]) : rail;
        }

        if (double.IsFinite(rail))
        {
            model.ApplyTranspose(marks, shares);
            for (int i = 0; i < x.Length; i++)
            {
                x[i] = shares[i] > UnseenShare * gain ? Math.Max(x[i], rail / gain) : x[i];
            }
        }
    }
}
