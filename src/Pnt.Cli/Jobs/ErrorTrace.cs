using System.Diagnostics;
using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>
/// Follows the error of the iterates. Forming one costs a pass over the basis, so later steps are sampled ever more thinly.
/// </summary>
internal sealed class ErrorTrace(Problem problem, InverseSolver solver, ReadOnlyMemory<double> mean, ReadOnlyMemory<double> truth)
{
    private const int DenseSteps = 40;
    private const double Thinning = 1.1;

    private readonly double[] _iterate = new double[problem.Model.Columns];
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
            TensorPrimitives.Add(mean.Span, _iterate.AsSpan(0, mean.Length), _iterate);
            Add(iteration.Step, problem.Crop(_iterate));
            _clock.Stop();
        }
    }

    public void Add(int step, ReadOnlySpan<double> solution)
    {
        if (Points.Count == 0 || step > Points[^1].Step)
        {
            Points.Add((step, TensorPrimitives.Distance(truth.Span, solution) / TensorPrimitives.Norm(truth.Span)));
        }
    }
}
