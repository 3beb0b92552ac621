namespace Pnt.Solver;

/// <summary>Climbs the evidence by doublings: of the length, and then of the PSF's error. Gains are counted per parameter.</summary>
internal sealed class PriorSearch(EvidenceTrials trials, int fullSize, CancellationToken cancellationToken)
{
    // A difference in −2 log p below this is no evidence at all.
    private const double LeastGain = 0.5;

    // A doubling of the length takes nearly three times the steps. A large problem pays that only for this gain,
    // and past a budget of steps only for a smooth kernel, after a gain that shows its length to be far too short.
    private const double StepGrowth = 2.8;
    private const double LargeProblem = 256 * 256, LargeProblemGain = 0.04, LargeProblemSteps = 1000;
    private const double DecisiveGain = 1.5;

    // Photographs often have less fine detail than the exponential expects, and under a mild blur it then takes their noise for it.
    private const double SmootherGain = 0.02, LeastSmootherGain = 20;
    private static readonly CovarianceKernel Roughest = CovarianceKernel.Exponential(1), Smoother = CovarianceKernel.Matern(1, nu: 1);

    private readonly Dictionary<(CovarianceKernel Family, double Length, double PsfError), EvidenceTrials.Score> _scores = [];
    private CovarianceKernel _family = Roughest;

    /// <summary>A family or a PSF error that is not given is learned.</summary>
    public LearnedPrior Learn(CovarianceKernel? family, double? psfError)
    {
        double error = psfError ?? 0;
        _family = family ?? Roughest;
        double length = BestLength(error);
        error = psfError ?? PsfErrorSearch.Best(trial => Score(length, trial).Cost, Score(length, 0).Influence);

        // A wrong PSF and a smooth scene can look alike, so a doubt about the first keeps the second as it is.
        if (family is null && error == 0)
        {
            EvidenceTrials.Score rough = Score(length, 0);
            _family = Smoother;
            double other = BestLength(0);
            bool isBetter = rough.Cost - Score(other, 0).Cost > Math.Max(LeastSmootherGain, SmootherGain * rough.Influence);
            (_family, length) = isBetter ? (Smoother, other) : (Roughest, length);
        }

        return new(_family.WithLength(Rounded(length)), error) { Influence = Score(length, error).Influence / trials.ObservedCount };
    }

    /// <summary>To three digits, so that what is printed is what was used.</summary>
    private static double Rounded(double length) => Decimals.Rounded(length, 3);

    private EvidenceTrials.Score Score(double length, double psfError)
    {
        if (!_scores.TryGetValue((_family, length, psfError), out EvidenceTrials.Score score))
        {
            _scores[(_family, length, psfError)] = score = trials.Run(_family.WithLength(Rounded(length)), psfError, cancellationToken);
        }

        return score;
    }

    private double BestLength(double psfError)
    {
        var axes = trials.Shape.Zip(trials.Spacing, (count, step) => (Count: count, Step: step)).Where(axis => axis.Count > 1).ToArray();
        if (axes.Length == 0)
        {
            return trials.Spacing[0];
        }

        double finest = axes.Min(axis => axis.Step), longest = axes.Max(axis => axis.Count * axis.Step);
        double Cost(double length) => Score(length, psfError).Cost;

        // Well below the distance that the data resolve, all lengths look alike and a climb would not start.
        double length = 2 * finest;
        double volume = axes.Aggregate(1.0, (product, axis) => product * axis.Count * axis.Step);
        double resolved = Math.Pow(volume / Math.Max(Score(length, psfError).Influence, 1), 1.0 / axes.Length);
        while (2 * length < resolved && 4 * length <= longest && double.IsFinite(Cost(length)))
        {
            length *= 2;
        }

        double share = Math.Min(1, fullSize / LargeProblem), start = length;
        double Needed(double at) => LeastGain + LargeProblemGain * share * Score(at, psfError).Influence;
        bool IsAffordable(double at) =>
            at == 2 * finest
            || StepGrowth * Score(at, psfError).Steps <= LargeProblemSteps / Math.Sqrt(share)
            || (!_family.IsRough && Cost(at / 2) - Cost(at) > DecisiveGain * Score(at, psfError).Influence);
        while (length < longest && IsAffordable(length) && Cost(length) - Cost(2 * length) > Needed(length))
        {
            length *= 2;
        }

        while (length <= start && length > finest / 4 && Cost(length) - Cost(length / 2) > LeastGain)
        {
            length /= 2;
        }

        // A smooth kernel's evidence is too sharp for doublings alone.
        for (double factor = Math.Sqrt(2); !_family.IsRough && factor > 1.1; factor = Math.Sqrt(factor))
        {
            length = Cost(length / factor) < Cost(length) ? length / factor
                : Cost(length) - Cost(length * factor) > Needed(length) / 2 ? length * factor
                : length;
        }

        return length;
    }
}
