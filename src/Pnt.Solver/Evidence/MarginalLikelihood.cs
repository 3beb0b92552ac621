namespace Pnt.Solver;

/// <summary>
/// The evidence of whitened data b ~ N(0, σ²(I + tG)), where σ scales the given noise and t = λ/σ². Its cost is
/// −2 log p = m log σ² + bᵀ(I + tG)⁻¹b / σ² + log det(I + tG), up to a constant.
/// </summary>
internal sealed class MarginalLikelihood(IDataSpectrum data, Settings settings)
{
    // t‖G‖ runs from where the data are all noise to where the noise is rounding.
    private const double LeastSignal = 1e-4;
    private const double MostSignal = 1e16;

    // However large a given λ is, as for plain least squares, the noise's variance may be smaller than the data's by this factor.
    private const double Clearest = 1e10;

    // The evidence cannot tell fewer parameters than this from none, and t = 0 would claim that the prior mean is exact.
    private const double LeastInfluence = 0.5;

    private const double ScanStep = 0.5;
    private const int Bisections = 24;

    /// <summary>σ², as it is given or as it is most likely at this fit.</summary>
    public double NoiseVariance(in ProjectedFit fit) =>
        !settings.EstimatesNoise ? 1
        : settings.Lambda is { } lambda ? lambda / fit.Lambda
        : Math.Max(fit.Quadratic / settings.ObservedCount, settings.LeastNoiseScale * settings.LeastNoiseScale);

    /// <summary>The t of least cost, up to a limit. The cost can have several minima, so its slope is summed over a scan.</summary>
    public double Best(ISpectrum spectrum, double limit = double.PositiveInfinity)
    {
        double low = Math.Log(LeastSignal / data.Largest);
        double high = Math.Log(Math.Min(limit, MostSignal / data.Largest));
        if (settings is { EstimatesNoise: true, Lambda: { } lambda })
        {
            // σ is at most the size of the data, and at least its floor.
            double allNoise = lambda * settings.ObservedCount / data.DataSquared;
            high = Math.Max(high, Math.Log(Math.Min(limit, Clearest * allNoise)));
            high = Math.Min(high, Math.Log(lambda / (settings.LeastNoiseScale * settings.LeastNoiseScale)));
            low = Math.Min(low, Math.Log(allNoise));
        }

        while (settings.Lambda is null && low < high && spectrum.Influence(Math.Exp(low)) < LeastInfluence)
        {
            low += ScanStep;
        }

        low = Math.Min(low, high);
        double cost = 0, leastCost = 0, best = low, slope = Slope(spectrum, low);
        for (double at = low; at < high; at += ScanStep)
        {
            double next = Math.Min(at + ScanStep, high);
            double nextSlope = Slope(spectrum, next);
            cost += (next - at) * (slope + nextSlope) / 2;
            slope = nextSlope;
            if (cost < leastCost)
            {
                leastCost = cost;
                best = next;
            }
        }

        return Math.Exp(Bisect(spectrum, Math.Max(low, best - ScanStep), Math.Min(high, best + ScanStep)));
    }

    /// <summary>The minimum that lies downhill from a t, by doublings and then by secants on the slope.</summary>
    public double Refine(ISpectrum spectrum, double t)
    {
        const int Secants = 3;
        double least = Math.Log(LeastSignal / data.Largest), most = Math.Log(MostSignal / data.Largest);
        double near = Math.Clamp(Math.Log(t), least, most), nearSlope = Slope(spectrum, near);
        double far = near, farSlope = nearSlope;
        for (double step = nearSlope < 0 ? ScanStep : -ScanStep; farSlope * nearSlope > 0; step *= 2)
        {
            near = far;
            nearSlope = farSlope;
            far = Math.Clamp(near + step, least, most);
            if (far == near)
            {
                return Math.Exp(far);
            }

            farSlope = Slope(spectrum, far);
        }

        double root = far;
        for (int i = 0; i < Secants && farSlope != nearSlope; i++)
        {
            root = near - nearSlope * (far - near) / (farSlope - nearSlope);
            double slope = Slope(spectrum, root);
            if (slope * nearSlope > 0)
            {
                near = root;
                nearSlope = slope;
            }
            else
            {
                far = root;
                farSlope = slope;
            }
        }

        return Math.Exp(root);
    }

    public double Cost(ISpectrum spectrum, double t)
    {
        // log(1 + ts) is the integral of (1 − p) pts / (1 + pts) over u, for the logistic p(u). The trapezoid rule is exact to 1e-8.
        const double Tail = 16;
        double logDeterminant = 0;
        for (double u = Tail; u > -Tail - Math.Log(1 + t * data.Largest); u--)
        {
            double p = 1 / (1 + Math.Exp(-u));
            logDeterminant += (1 - p) * spectrum.Influence(p * t);
        }

        return Cost(t, logDeterminant);
    }

    public double Cost(double t, double logDeterminant)
    {
        ProjectedFit fit = data.Fit(t);
        double variance = NoiseVariance(fit);
        return settings.ObservedCount * Math.Log(variance) + fit.Quadratic / variance + logDeterminant;
    }

    /// <summary>The log t at which the slope turns upward.</summary>
    private double Bisect(ISpectrum spectrum, double low, double high)
    {
        for (int i = 0; i < Bisections; i++)
        {
            double middle = (low + high) / 2;
            if (Slope(spectrum, middle) < 0)
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        return high;
    }

    /// <summary>The derivative of the cost by log t.</summary>
    private double Slope(ISpectrum spectrum, double logT)
    {
        ProjectedFit fit = data.Fit(Math.Exp(logT));
        double variance = NoiseVariance(fit);
        double ofData = settings.Lambda is null ? -fit.Penalty / variance : fit.Misfit / variance - settings.ObservedCount;
        return spectrum.Influence(fit.Lambda) + ofData;
    }
}
