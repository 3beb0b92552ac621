namespace Pnt.Solver;

/// <summary>
/// The line search along d, from x to the linearized problem's minimum, on Φ = ‖b − G(x)‖²_{M⁻¹} + ‖x − mean‖²_{N⁻¹} / λ. A share t of
/// it lowers the linearized Φ by at least (2t − t²) H, where H = ‖J d‖²_{M⁻¹} + ‖d‖²_{N⁻¹} / λ. The true Φ differs from that only in its
/// misfit, so Φ itself is never needed, and nor is N⁻¹.
/// </summary>
internal sealed class StepSearch(LinearOperator model, Covariance prior, WorkerTeam team)
{
    // A step must gain this share of what the linear model promises. For a parabola, the whole step then lies within 1.5 of the best.
    private const double LeastGain = 0.5;

    // One trial cuts the step by at least the first of these, and by at most the second.
    private const double LeastCut = 0.8, MostCut = 0.2;
    private const double ShortestStep = 1e-8;

    private readonly double[] _change = new double[model.Rows], _residual = new double[model.Rows];
    private readonly double[] _dual = new double[model.Columns], _probe = new double[model.Columns], _image = new double[model.Columns];
    private readonly double[] _nextDual = new double[model.Columns];

    /// <summary>The misfit of the latest step that the linear model did not foresee.</summary>
    public double Surprise { get; private set; }

    /// <summary>Whether the model failed at a trial of the latest step.</summary>
    public bool HasFailed { get; private set; }

    /// <summary>
    /// Moves the point, and returns the share of the direction that it went, or 0 if none will do. A step that is negligible is taken if
    /// the model is defined there, since rounding would decide any test of it.
    /// </summary>
    public double Move(TrialPoint point, ReadOnlySpan<double> direction, double lambda, bool isNegligible, (double, double) bounds)
    {
        point.CopyWhitenedResidual(_residual);
        model.Apply(direction, _change);
        point.Noise.Whiten(_change);
        var (cross, _, squared) = VectorPasses.Moments(team, _residual, _change);
        double curvature = squared + PriorNormAtLeast(point.Noise, direction, lambda) / lambda, misfit = point.Misfit;
        HasFailed = false;
        for (double t = 1; t > ShortestStep;)
        {
            double found = point.Try(t, direction, bounds);
            Surprise = found - (misfit - 2 * t * cross + t * t * squared);
            bool gains = isNegligible || lambda == 0 || Surprise <= (1 - LeastGain) * (2 * t - t * t) * curvature;
            if (double.IsFinite(found) && gains && point.TryAccept(found))
            {
                VectorPasses.Combine(team, 1 - t, _dual, t, _nextDual, _dual);
                return t;
            }

            HasFailed |= !double.IsFinite(found) || gains;

            // If the surprise grows as t², this is the best step.
            double best = double.IsFinite(found) && !gains ? curvature / (curvature + Surprise / (t * t)) : t / 2;
            t = Math.Clamp(best, MostCut * t, LeastCut * t);
        }

        point.Restore();
        return 0;
    }

    /// <summary>
    /// ‖d‖²_{N⁻¹} ≥ (vᵀd)² / vᵀN v for any v, with equality if d = N v. Each minimum is the mean plus N λ Jᵀ M⁻¹ r, so the change of that
    /// dual is the exact v, once the start is forgotten and unless a bound is met. Otherwise d itself may be the better v.
    /// </summary>
    private double PriorNormAtLeast(NoiseModel noise, ReadOnlySpan<double> direction, double lambda)
    {
        VectorPasses.Combine(team, lambda, _residual, -lambda, _change, _residual);
        noise.WhitenTranspose(_residual);
        model.ApplyTranspose(_residual, _nextDual);
        VectorPasses.Combine(team, 1, _nextDual, -1, _dual, _probe);
        return Math.Max(Bound(_probe, direction), Bound(direction, direction));
    }

    private double Bound(ReadOnlySpan<double> v, ReadOnlySpan<double> direction)
    {
        // A variance that is this small beside its terms is made of rounding errors.
        const double Rounding = 1e-12;
        prior.Apply(v, _image);
        var (variance, size, imageSize) = VectorPasses.Moments(team, v, _image);
        return variance > Rounding * Math.Sqrt(size * imageSize) ? Math.Pow(VectorPasses.Dot(team, v, direction), 2) / variance : 0;
    }
}
