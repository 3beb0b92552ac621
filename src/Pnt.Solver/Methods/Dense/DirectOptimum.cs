namespace Pnt.Solver;

/// <summary>The λ whose solution is nearest the truth. Each step tries one, and the last returns to the best.</summary>
internal sealed class DirectOptimum(WhitenedModel model, Covariance prior, Settings settings, ReadOnlyMemory<double> truth)
    : DirectTikhonov(model, prior, settings)
{
    private readonly double[] _wanted = new double[model.Columns];
    private readonly double[] _x = new double[model.Columns];
    private LogSearch _search;

    public override bool AimsAtDiscrepancy => false;

    public override SolveStatus? Start(ReadOnlySpan<double> mean)
    {
        VectorPasses.Combine(Model.Team, 1, truth.Span, mean.IsEmpty ? 0 : -1, mean.IsEmpty ? truth.Span : mean, _wanted);
        _search = Trace > 0 ? new(0.1 / Trace, LargestLambda, ratio: 10, tolerance: 1e-2) : default;
        return base.Start(mean);
    }

    public override (SolveStatus? Status, Iteration? Iterate) Advance(int k)
    {
        if (_search.IsDone)
        {
            return (TrySolve(_search.Best) ? SolveStatus.Converged : SolveStatus.Stalled, Describe(k));
        }

        bool isSolved = TrySolve(_search.Next);
        CopySolution(_x);
        double error = 0;
        for (int i = 0; i < _x.Length; i++)
        {
            error += double.IsNaN(_wanted[i]) ? 0 : (_x[i] - _wanted[i]) * (_x[i] - _wanted[i]);
        }

        _search.Report(isSolved ? error : double.PositiveInfinity);
        return (null, Describe(k));
    }
}
