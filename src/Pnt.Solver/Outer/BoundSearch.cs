namespace Pnt.Solver;

/// <summary>
/// Moves a Gaussian answer x̂ into bounds: it minimizes ½‖x − x̂‖² in the norm of the posterior's precision H. An augmented Lagrangian
/// takes care of the bounds, and preconditioned conjugate gradients minimize it. Each direction comes with its image under H.
/// </summary>
internal sealed class BoundSearch(int length, PosteriorMetric metric, (double Low, double High) bounds, WorkerTeam team) : IDisposable
{
    private const int LongVectors = 6, ShortVectors = 3;

    // The first penalty, over the posterior's variance along the first excess; and its growth when the multipliers settle slowly.
    private const double FirstPenalty = 2, Growth = 1.3, SlowShare = 0.9;

    private const int NewtonSteps = 30;

    // Progress is judged, and logged as one step, after this many directions. Multiples of their gain and their move are left.
    private const int Stretch = 10, StretchesLeft = 10, MovesLeft = 5;

    private readonly AlignedBuffer<double> _long = new((long)LongVectors * metric.Length);
    private readonly AlignedBuffer<double> _short = new((long)ShortVectors * length);
    private double _penalty;

    /// <summary>H (x − x̂).</summary>
    private Span<double> Force => Long(0);

    private Span<double> Gradient => Long(1);

    /// <summary>The preconditioned gradient.</summary>
    private Span<double> Image => Long(2);

    private Span<double> ImageDual => Long(3);

    private Span<double> Direction => Long(4);

    private Span<double> DirectionDual => Long(5);

    /// <summary>The multipliers over the penalty.</summary>
    private Span<double> Shift => _short.Slice(0, length);

    private Span<double> Shifted => _short.Slice(length, length);

    private Span<double> Excess => _short.Slice(2L * length, length);

    public static long BytesFor(LinearOperator model, WorkerTeam team) =>
        sizeof(double) * (LongVectors * PosteriorMetric.MostLength(model) + (long)ShortVectors * model.Columns) +
        PosteriorMetric.BytesFor(model, team);

    /// <summary>Later calls for a frame start from its multipliers. The weight and the misfit are for the log.</summary>
    public SolveStatus Run(Estimate frame, bool isNewFrame, double tolerance, StepLog log, (double Weight, double Misfit) record)
    {
        Span<double> x = frame.Unknowns;
        double lag = Math.Sqrt(FitPasses.Excess(team, x, bounds, Excess)), start = Math.Sqrt(VectorPasses.Dot(team, x, x)), previous = 0;
        _penalty = isNewFrame ? 0 : _penalty;
        if (lag == 0)
        {
            return SolveStatus.Converged;
        }

        metric.Prepare(frame.Likelihood, 1 / record.Weight, _penalty == 0, log.Cancellation);
        SolveStatus? status = Begin(lag) ? log.Stop : SolveStatus.Stalled;
        while (status is null)
        {
            double change = 0, norm = 0, gained = 0, moved = 0, size = 1;
            for (int step = 0; step < Stretch && size > 0; step++)
            {
                VectorPasses.Combine(team, 1, x, 1, Shift, Shifted);
                FitPasses.Excess(team, Shifted, bounds, Excess);
                change = Math.Sqrt(VectorPasses.Combine(team, 1, Excess, -1, Shift, Gradient[..length]));
                previous = size = FindDirection(previous);
                double distance = size > 0 ? LineMinimum() : 0;
                norm = Math.Sqrt(VectorPasses.Combine(team, distance, Direction[..length], 1, x, x));
                VectorPasses.Combine(team, distance, DirectionDual, 1, Force, Force);
                moved += distance * distance * VectorPasses.Dot(team, Direction[..length], Direction[..length]);
                gained += Math.Abs(distance * size);
            }

            // What is left to gain is the error's squared norm in H, where a change of the multipliers counts by the penalty.
            double inner = Math.Sqrt(Math.Clamp(size, 0, StretchesLeft * gained) / _penalty);
            double error = (change + inner + MovesLeft * Math.Sqrt(moved)) / Math.Max(norm, tolerance * start);
            log.Add(record.Weight, record.Misfit, error);
            status = error <= tolerance ? SolveStatus.Converged : !double.IsFinite(error) ? SolveStatus.Stalled : log.Stop;

            // The multipliers are revised once that would add more to the gradient than is left of it.
            if (inner <= change)
            {
                double growth = change > SlowShare * lag ? Growth : 1;
                VectorPasses.Scale(team, 1 / growth, Excess, Shift);
                _penalty *= growth;
                lag = change;
                previous = 0;
            }
        }

        FitPasses.Clamp(team, x, bounds);
        return status.Value;
    }

    public void Dispose()
    {
        metric.Dispose();
        _long.Dispose();
        _short.Dispose();
    }

    private Span<double> Long(int index) => _long.Slice((long)index * metric.Length, metric.Length);

    /// <summary>The excess is that of x̂, and has the given norm. Returns false if no step can move it.</summary>
    private bool Begin(double lag)
    {
        Force.Clear();
        Gradient.Clear();
        Excess.CopyTo(Gradient);
        metric.Apply(Gradient, Image, ImageDual);

        // This is at most the variance along the excess, and equal to it if the preconditioner is exact.
        double variance = Math.Pow(VectorPasses.Dot(team, Gradient, Image) / lag, 2) / VectorPasses.Dot(team, Image, ImageDual);
        double penalty = FirstPenalty / variance;
        if (_penalty == 0)
        {
            Shift.Clear();
            _penalty = penalty;
        }

        return double.IsFinite(_penalty) && _penalty > 0;
    }

    /// <summary>Polak and Ribière's direction, after a gradient of some size or none. Returns this gradient's size.</summary>
    private double FindDirection(double previous)
    {
        Force[length..].CopyTo(Gradient[length..]);
        VectorPasses.Combine(team, 1, Force[..length], _penalty, Excess, Gradient[..length]);
        double overlap = VectorPasses.Dot(team, Gradient, Image);
        metric.Apply(Gradient, Image, ImageDual);
        double size = VectorPasses.Dot(team, Gradient, Image), share = previous > 0 ? Math.Max(0, (size - overlap) / previous) : 0;
        VectorPasses.Combine(team, -1, Image, share, share > 0 ? Direction : Image, Direction);
        VectorPasses.Combine(team, -1, ImageDual, share, share > 0 ? DirectionDual : ImageDual, DirectionDual);
        return size;
    }

    /// <summary>The slope along a line is piecewise linear and rises, so Newton's method within a bracket finds its root.</summary>
    private double LineMinimum()
    {
        double first = VectorPasses.Dot(team, Direction, Force), stiffness = VectorPasses.Dot(team, Direction, DirectionDual);
        double step = 0, low = double.NegativeInfinity, high = double.PositiveInfinity;
        for (int i = 0; i < NewtonSteps && stiffness > 0; i++)
        {
            var (outside, curvature) = FitPasses.AlongLine(team, Shifted, step, Direction[..length], bounds);
            double slope = first + step * stiffness + _penalty * outside;
            double next = step - slope / (stiffness + _penalty * curvature);
            if (Math.Abs(next - step) <= 1e-3 * Math.Abs(next))
            {
                return next;
            }

            low = slope < 0 ? step : low;
            high = slope < 0 ? high : step;
            step = next > low && next < high ? next : (low + high) / 2;
        }

        return step;
    }
}
