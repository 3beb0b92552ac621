namespace Pnt.Solver;

/// <summary>The paper's backtracking line search (Routine 3.1), along a Newton direction of the merit function.</summary>
internal static class LineSearch
{
    private const double SufficientDecrease = 1e-4;
    private const double Shrink = 0.9;
    private const double ShortestStep = 1e-16;

    public interface ILine
    {
        double MeritAt(double step);
    }

    /// <summary>A step that keeps λ positive and meets Armijo's condition, or 0 if there is none.</summary>
    public static double FindStep<TLine>(TLine line, double merit, double lambda, double lambdaChange)
        where TLine : ILine
    {
        double step = lambdaChange >= 0 ? 1 : Math.Min(1, -Shrink * lambda / lambdaChange);
        for (; step >= ShortestStep; step *= Shrink)
        {
            double trial = line.MeritAt(step);
            if (trial <= (1 - 2 * SufficientDecrease * step) * merit && trial < merit)
            {
                return step;
            }
        }

        return 0;
    }
}
