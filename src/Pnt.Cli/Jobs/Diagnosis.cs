using System.Numerics.Tensors;
using static Pnt.Cli.Wording;

namespace Pnt.Cli;

/// <summary>What a frame's residual says about the noise and the model.</summary>
/// <param name="Correlation">That of the residual's neighbours.</param>
/// <param name="EstimatedNoiseStd">The evidence's opinion of a noise that was given, if there was cause to ask for it.</param>
internal sealed record Diagnosis(double Correlation, double? EstimatedNoiseStd)
{
    // An honest fit leaves some correlation of either sign. Past this, the given noise is worth the time of a second opinion.
    private const double Suspicious = 0.25;

    // Past this the residual is mostly pattern.
    private const double FarFromWhite = 0.45;

    // Under a mild blur, the estimate for a photograph can be low by a factor of 1.3.
    private const double Disagreement = 1.4;

    // With less than this share of the noise left in the residual, the estimate rests on the prior alone.
    private const double LeastMisfit = 0.02;

    private const double Rounding = 1e-12;

    /// <summary>Whether no step could be taken, although the prior mean does not fit the data.</summary>
    public bool IsModelBlind { get; private init; }

    public static Diagnosis Of(Problem problem, FrameData frame, SolveResult result, double[] residual, Func<double?> estimateNoiseScale)
    {
        int[] shape = FrameLayout.Squeeze(problem.DataLayout.SolverShape);
        double correlation = Tuning.NeighborCorrelation(residual, shape.Length <= 3 ? shape : [residual.Length]);
        bool isDoubtful = result.Status == SolveStatus.Converged
            ? Math.Abs(correlation) > Threshold(Suspicious, frame.Noise.Model.ObservedCount)
            : result.Status != SolveStatus.Cancelled;
        double? scale = isDoubtful ? estimateNoiseScale() : null;
        double missed = frame.Noise.Deviation * result.NoiseScale * Math.Sqrt(result.ResidualSquared / frame.Noise.Model.ObservedCount);
        return new(correlation, scale * frame.Noise.Deviation)
        {
            IsModelBlind = result.Iterations == 0 && missed > Rounding * Math.Abs(TensorPrimitives.MaxMagnitudeNumber(frame.Values.Span)),
        };
    }

    public IEnumerable<string> Warnings(FrameOutcome frame, bool isNoiseEstimated)
    {
        if (IsModelBlind)
        {
            yield return "the model explains none of the data, so the result is the prior mean and has no error bars. Check the model.";
            yield break;
        }

        double ratio = frame.NoiseStd / EstimatedNoiseStd ?? 1;
        if (Math.Abs(Math.Log(ratio)) > Threshold(Math.Log(Disagreement), frame.ObservedCount))
        {
            yield return $"the given noise, {Number(frame.NoiseStd)}, disagrees with the data, "
                + $"which suggest {Number(EstimatedNoiseStd!.Value, 3)}. "
                + $"The solution may be too {(ratio > 1 ? "smooth" : "noisy")}. Leave out the noise to have it estimated.";
        }

        if (frame.Result.Status == SolveStatus.Converged && Correlation > Threshold(FarFromWhite, frame.ObservedCount))
        {
            yield return $"the residual is far from white: neighbours correlate by {Number(Correlation, 2)}. It holds signal, or the " +
                "noise is correlated, so error bars are too narrow. Check the model and the noise; --report shows the residual.";
        }

        if (isNoiseEstimated && frame.Result.Iterations > 0 && frame.Result.ResidualSquared < LeastMisfit * frame.ObservedCount)
        {
            yield return "the data cannot tell noise from signal, so the noise may be underestimated. Give --noise-std if you know it.";
        }
    }

    /// <summary>Few data leave more to chance.</summary>
    private static double Threshold(double limit, int count) => Math.Max(limit, 4 / Math.Sqrt(count));
}
