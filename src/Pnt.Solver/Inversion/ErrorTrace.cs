using System.Diagnostics;

namespace Pnt.Solver;

/// <summary>
/// Follows the error of the iterates. Forming one costs a pass over the basis, so later steps are sampled ever more thinly.
/// </summary>
internal sealed class ErrorTrace(Plan plan, InverseSolver solver, Frame frame, Truth truth)
{
    private const int DenseSteps = 40;
    private const double Thinning = 1.1;

    private readonly double[] _iterate = new double[plan.Model.Columns];
    private readonly Stopwatch _clock = new();

    public List<(double Step, double Error)> Points { get; } = [];

    /// <summary>The time spent here, which is not the solver's.</summary>
    public double Seconds => _clock.Elapsed.TotalSeconds;

    public void Observe(Iteration iteration)
    {
        if (Points.Count < DenseSteps || iteration.Step >= Thinning * Points[^1].Step)
        {
            _clock.Start();
            solver.CopyIterateLessMean(_iterate);
            if (!frame.Mean.Values.IsEmpty)
            {
                VectorPasses.Combine(plan.Team, 1, frame.Mean.Values, 1, _iterate, _iterate);
            }

            Add(iteration.Step, _iterate);
            _clock.Stop();
        }
    }

    public void Add(int step, ReadOnlySpan<double> unknowns)
    {
        if (Points.Count == 0 || step > Points[^1].Step)
        {
            Points.Add((step, truth.RelativeErrorOf(frame.Index, unknowns)));
        }
    }
}
