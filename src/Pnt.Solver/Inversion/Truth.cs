namespace Pnt.Solver;

/// <summary>A true solution, and the distance of the frames from it.</summary>
internal sealed class Truth(Plan plan) : IDisposable
{
    private readonly FrameBuffer _truthFrames = new(plan.SolutionLayout);
    private readonly FrameBuffer _solutionFrames = new(plan.SolutionLayout);
    private readonly double[] _target = plan.Options.Solver.Method == SolverMethod.TikhonovOptimal ? new double[plan.Model.Columns] : [];
    private double _errorSquared;
    private double _truthSquared;

    /// <summary>For the method that seeks the least error: the truth among the unknowns, with NaN in any margin.</summary>
    public ReadOnlyMemory<double> Target => _target;

    /// <summary>Over the frames that were added.</summary>
    public double? RelativeError => RelativeErrorOf((_errorSquared, _truthSquared));

    /// <summary>The same for a whole result, over its values that are not NaN.</summary>
    public static double? RelativeErrorOf(ReadOnlySpan<double> truth, InversionResult result) => RelativeErrorOf(SquaresOf(truth, result));

    /// <summary>The same from the squared norms. It is null for a truth that is 0.</summary>
    public static double? RelativeErrorOf((double Error, double Truth) squares) =>
        squares.Truth > 0 ? Math.Sqrt(squares.Error / squares.Truth) : null;

    /// <summary>The squared norms of the error and of the truth, over the same values.</summary>
    public static (double Error, double Truth) SquaresOf(ReadOnlySpan<double> truth, InversionResult result)
    {
        double errorSquared = 0, truthSquared = 0;
        int repeat = truth.Length == result.Layout.FrameLength ? result.Layout.Channels : 1;
        int turns = truth.Length < result.Solution.Length ? result.Layout.Interleaved : 1;
        int plane = result.Layout.FrameLength / result.Layout.FrameShape[0] * result.Layout.Channels;
        for (int i = 0; i < result.Solution.Length && !truth.IsEmpty; i++)
        {
            int index = turns > 1 ? i / plane / turns * plane + i % plane : i;
            double value = truth[index / repeat % truth.Length], error = result.Solution[i] - value;
            errorSquared += double.IsNaN(error) ? 0 : error * error;
            truthSquared += double.IsNaN(error) ? 0 : value * value;
        }

        return (errorSquared, truthSquared);
    }

    public void Begin() => _errorSquared = _truthSquared = 0;

    public void Prepare(int frame)
    {
        if (_target.Length > 0)
        {
            Array.Fill(_target, double.NaN);
            plan.Model.Layout.PlaceFrame(_truthFrames.Read(plan.Options.Solver.Truth.Span, frame), _target);
        }
    }

    public void Add(int frame, ReadOnlySpan<double> unknowns)
    {
        var (error, truth) = Squares(frame, unknowns);
        _errorSquared += error;
        _truthSquared += truth;
    }

    public double RelativeErrorOf(int frame, ReadOnlySpan<double> unknowns)
    {
        var (error, truth) = Squares(frame, unknowns);
        return Math.Sqrt(error / truth);
    }

    public void Dispose()
    {
        _truthFrames.Dispose();
        _solutionFrames.Dispose();
    }

    private (double Error, double Truth) Squares(int frame, ReadOnlySpan<double> unknowns)
    {
        ReadOnlySpan<double> truth = _truthFrames.Read(plan.Options.Solver.Truth.Span, frame);
        ReadOnlySpan<double> solution = _solutionFrames.Crop(plan.Model.Layout, unknowns);
        double error = 0;
        for (int i = 0; i < truth.Length; i++)
        {
            error += (solution[i] - truth[i]) * (solution[i] - truth[i]);
        }

        return (error, VectorPasses.Dot(plan.Team, truth, truth));
    }
}
