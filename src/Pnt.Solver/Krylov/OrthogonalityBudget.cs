namespace Pnt.Solver;

/// <summary>
/// Decides for how long to reorthogonalize. Lost orthogonality does not spoil the answer; it costs extra steps, several times
/// as many when the spectrum falls fast and hardly any for a mild blur. So the work goes on while it is cheaper than the steps
/// it saves, and then stops for good. Doing it only now and then is no option: with one basis stored, the other keeps its errors.
/// </summary>
internal sealed class OrthogonalityBudget(Reorthogonalization policy, double stepCost, double costPerVector)
{
    // This share of a step's cost is always granted, so that the spectrum has time to show itself.
    private const double FreeShare = 0.25;

    // Vectors this short stay in cache, and on so small a problem an exact breakdown is worth more than the time.
    private const double SmallCostPerVector = 16_384;

    // A rounding error must grow by e to this power to bring a converged direction back.
    private const double RoundingExponent = 36;

    private Reorthogonalization _policy;
    private bool _hasStopped;

    public void Reset(Reorthogonalization? instead)
    {
        _policy = instead ?? policy;
        _hasStopped = _policy == Reorthogonalization.None;
    }

    /// <summary>Whether to reorthogonalize the vector that comes after B's.</summary>
    public bool Allows(Bidiagonal b)
    {
        if (!_hasStopped && _policy != Reorthogonalization.Full && costPerVector > SmallCostPerVector)
        {
            _hasStopped = (b.Steps + 1) * costPerVector > (FreeShare + WastedSteps(b)) * stepCost;
        }

        return !_hasStopped;
    }

    /// <summary>
    /// The steps that would go into repeats for each useful one. A converged direction grows each step by the ratio of its
    /// eigenvalue to those still being worked on, and the entries of B Bᵀ stand in for both.
    /// </summary>
    private static double WastedSteps(Bidiagonal b)
    {
        int recent = (b.Steps + 3) / 4;
        double all = 0, latest = 0;
        for (int j = 0; j < b.Steps; j++)
        {
            double size = Math.Log(b.Alpha[j] * b.Beta[j + 1]);
            all += size;
            latest += j >= b.Steps - recent ? size : 0;
        }

        return recent == 0 ? 0 : Math.Max(0, all - b.Steps * latest / recent) / RoundingExponent;
    }
}
