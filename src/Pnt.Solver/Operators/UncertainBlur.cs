namespace Pnt.Solver;

/// <summary>
/// A blur with an uncertain PSF. Random errors in its taps add (A′ − A) x to the data, which has the covariance of x times their
/// variance. So the model is b = A x + e S z + ε, where z is a second draw from the prior. S smooths over a pixel, as the errors of
/// a radius or a path are smooth; without it, the evidence could not tell them from noise.
/// </summary>
internal sealed class UncertainBlur : ILinearMap
{
    private static readonly double[] Binomial = [0.25, 0.5, 0.25];

    private readonly LinearOperator _blur;
    private readonly WorkerTeam _team;
    private readonly Convolution _smoothing;
    private readonly AlignedBuffer<double> _whole;
    private readonly AlignedBuffer<double> _frame;

    private UncertainBlur(LinearOperator blur, double error, WorkerTeam team)
    {
        _blur = blur;
        _team = team;
        Extent grid = Extent.From(blur.Layout.Grid);
        var (taps, shape) = Smoothing(grid, error);
        Extent center = new(shape.Planes / 2, shape.Rows / 2, shape.Columns / 2);
        _smoothing = Convolution.Extended(Stencil.OfConvolution(taps, shape, center), grid, Extension.Reflect, team);
        _whole = new(blur.Columns);
        _frame = new(blur.Rows);
    }

    public double Cost => MapCost.Of(_blur.Map, _blur.Rows + (double)_blur.Columns) + _smoothing.Cost + _blur.Columns;

    public long Bytes => _smoothing.Bytes + _whole.Bytes + _frame.Bytes;

    /// <summary>The model and the prior for the pair (x, z). The caller disposes the model, which leaves the blur alone.</summary>
    public static (LinearOperator Model, Covariance Prior) Widen(LinearOperator model, Covariance prior, double psfError, WorkerTeam team)
    {
        double gain = model.Traits.PsfGain ?? throw new ArgumentException("Only a blur has a PSF to be in error.", nameof(model));
        int columns = Guard.Size(2L * model.Columns, nameof(model));
        var map = new UncertainBlur(model, psfError * gain, team);
        return (new BuiltInOperator(model.Rows, columns, map), new BuiltInCovariance(columns, new Twice(prior)));
    }

    /// <summary>The taps of e S.</summary>
    public static (double[] Taps, Extent Shape) Smoothing(Extent grid, double error)
    {
        double[][] axes = [.. grid.ToArray(3).Select(length => length > 1 ? Binomial : [1])];
        double[] taps = [.. from plane in axes[0] from row in axes[1] from column in axes[2] select error * plane * row * column];
        return (taps, Extent.From([.. axes.Select(axis => axis.Length)]));
    }

    /// <summary>The squared response of S along one axis.</summary>
    public static double SmoothingGain(double radians) => Math.Pow(Binomial[1] + 2 * Binomial[0] * Math.Cos(radians), 2);

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        _blur.Apply(input[.._blur.Columns], output);
        _smoothing.Multiply(input[_blur.Columns..], _whole.Span);
        _blur.Layout.CopyFrame(_whole.Span, _frame.Span);
        VectorPasses.Combine(_team, 1, _frame.Span, 1, output, output);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        _blur.ApplyTranspose(input, output[.._blur.Columns]);
        _blur.Layout.PlaceFrame(input, _whole.Cleared().Span);
        _smoothing.MultiplyTranspose(_whole.Span, output[_blur.Columns..]);
    }

    public void Dispose()
    {
        _smoothing.Dispose();
        _whole.Dispose();
        _frame.Dispose();
    }

    /// <summary>The prior for x and for z. It belongs to the caller.</summary>
    private sealed class Twice(Covariance prior) : ILinearMap
    {
        public double Cost => 2 * MapCost.Of(prior.Map, prior.Size);

        public long Bytes => 0;

        public void Multiply(ReadOnlySpan<double> input, Span<double> output)
        {
            prior.Apply(input[..prior.Size], output[..prior.Size]);
            prior.Apply(input[prior.Size..], output[prior.Size..]);
        }

        public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output) => Multiply(input, output);

        public void Dispose()
        {
        }
    }
}
