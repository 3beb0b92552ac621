namespace Pnt.Solver;

/// <summary>The constant solution that fits data best.</summary>
internal static class ConstantFit
{
    // The mean is taken as known, which is fair only while it is one parameter among many.
    private const int FewestValues = 16;

    // A model that gives a constant less than this share of the response to random signs is taken to remove it.
    private const double Blind = 1e-12;

    /// <summary>The last three vectors are scratch: one for the unknowns, and two for the data.</summary>
    public static double Find(WhitenedModel model, ReadOnlySpan<double> data, Span<double> x, Span<double> response, Span<double> target)
    {
        if (Math.Min(model.Columns, model.Noise.ObservedCount) < FewestValues)
        {
            return 0;
        }

        new SeededRandom(0).FillSigns(x);
        model.Apply(x, response);
        double typical = model.NormSquared(response);
        x.Fill(1);
        model.Apply(x, response);
        model.Residual(data, default, target);
        Guard.AllFinite(target, nameof(data));
        var (cross, squared) = model.Overlap(response, target);
        return squared > Blind * typical ? cross / squared : 0;
    }
}
