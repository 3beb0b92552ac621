using System.Globalization;

namespace Pnt.Solver;

/// <summary>Climbs the evidence by doublings: of the length, and then of the PSF's error. Gains are counted per parameter.</summary>
internal sealed class PriorSearch(EvidenceTrials trials, CovarianceKernel family, int fullSize, CancellationToken cancellation)
{
    // A difference in −2 log p below this is no evidence at all.
    private const double LeastGain = 0.5;

    // A doubling of the length takes nearly three times the steps. A large problem pays that only for this gain,
    // and past a budget of steps only after a gain that shows the length to be far too short.
    private const double StepGrowth = 2.8;
    private const double LargeProblem = 256 * 256, LargeProblemGain = 0.04, LargeProblemSteps = 1000;
    private const double DecisiveGain = 1.5;

    // Photographs with an exact PSF gain up to 0.01 from a PSF error, because the prior is not quite theirs.
    private const double PsfErrorGain = 0.02;
    private const double LeastPsfErrorGain = 12;

    // The evidence likes a larger error than is best for the picture, so only a gain of this size lets it grow.
    private const double GrossMisfit = 0.3;
    private const double FirstPsfError = 0.06, LeastPsfError = 0.03, MostPsfError = 0.24;

    private readonly Dictionary<(double Length, double PsfError), EvidenceTrials.Score> _scores = [];

    /// <summary>A PSF error that is not given is learned.</summary>
    public LearnedPrior Learn(double? psfError)
    {
        double length = BestLength(psfError ?? 0);
        return new(family.WithLength(length), psfError ?? BestPsfError(length));
    }

    /// <summary>To three digits, so that what is printed is what was used.</summary>
    private static double Rounded(double length) => double.Parse(length.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private EvidenceTrials.Score Score(double length, double psfError)
    {
        if (!_scores.TryGetValue((length, psfError), out EvidenceTrials.Score score))
        {
            _scores[(length, psfError)] = score = trials.Run(family.WithLength(Rounded(length)), psfError, cancellation);
        }

        return score;
    }

    private double BestLength(double psfError)
    {
        var axes = trials.Shape.Zip(trials.Spacing, (count, step) => (Count: count, Step: step)).Where(axis => axis.Count > 1).ToArray();
        if (axes.Length == 0)
        {
            return Rounded(trials.Spacing[0]);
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
        bool IsAffordable(double at) => at == start || StepGrowth * Score(at, psfError).Steps <= LargeProblemSteps / Math.Sqrt(share) ||
            Cost(at / 2) - Cost(at) > DecisiveGain * Score(at, psfError).Influence;
        while (length < longest && IsAffordable(length) && Cost(length) - Cost(2 * length) > Needed(length))
        {
            length *= 2;
        }

        while (length <= start && length > finest / 4 && Cost(length) - Cost(length / 2) > LeastGain)
        {
            length /= 2;
        }

        // A smooth kernel's evidence is too sharp for doublings alone.
        for (double factor = Math.Sqrt(2); !family.IsRough && factor > 1.1; factor = Math.Sqrt(factor))
        {
            length = Cost(length / factor) < Cost(length) ? length / factor
                : Cost(length) - Cost(length * factor) > Needed(length) / 2 ? length * factor
                : length;
        }

        return Rounded(length);
    }

    private double BestPsfError(double length)
    {
        EvidenceTrials.Score exact = Score(length, 0);
        double needed = Math.Max(LeastPsfErrorGain, PsfErrorGain * exact.Influence);
        double Gain(double error) => exact.Cost - Score(length, error).Cost;
        double error = FirstPsfError;
        if (!double.IsFinite(exact.Cost) || Gain(error) <= needed / 2)
        {
            return 0;
        }

        while (error < MostPsfError && Gain(error) > GrossMisfit * exact.Influence && Gain(2 * error) > Gain(error) + needed)
        {
            error *= 2;
        }

        error = error == FirstPsfError && Gain(LeastPsfError) > Gain(error) ? LeastPsfError : error;
        return Gain(error) > needed ? error : 0;
    }
}
