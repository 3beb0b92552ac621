namespace Pnt.Solver;

/// <summary>
/// A blur with an uncertain PSF. Independent errors in its taps add (A′ − A) x to the data, which has the covariance of x times
/// their squared norm e². So the model is b = A x + e z + ε, where z is a second, unblurred draw from the prior.
/// </summary>
internal sealed class PsfErrorKernel(BlurOperator blur, double error, WorkerTeam team) : ILinearKernel
{
    public double Cost => blur.Kernel.Cost + blur.Columns;

    public long Bytes => 0;

    /// <summary>The model and the prior for the pair (x, z), or those given if the PSF is exact.</summary>
    public static (LinearOperator Model, Covariance Prior) Widen(LinearOperator model, Covariance prior, SolverOptions options)
    {
        if (options.PsfError is not > 0)
        {
            return (model, prior);
        }

        BlurOperator blur = model as BlurOperator ?? throw new ArgumentException("Only a blur has a PSF to be in error.", nameof(options));
        var kernel = new PsfErrorKernel(blur, options.PsfError.Value * blur.Gain, options.Team ?? WorkerTeam.Shared);
        int columns = Guard.Size(2L * model.Columns, nameof(model));
        return (new KernelOperator(model.Rows, columns, kernel), new KernelCovariance(columns, new Twice(prior)));
    }

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        blur.Apply(input[..blur.Columns], output);
        for (int line = 0, width = blur.Frame.Columns; line < blur.Rows / width; line++)
        {
            Span<double> target = output.Slice(line * width, width);
            VectorPasses.Combine(team, error, input.Slice(blur.Columns + blur.StartOfLine(line), width), 1, target, target);
        }
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        blur.ApplyTranspose(input, output[..blur.Columns]);
        output[blur.Columns..].Clear();
        for (int line = 0, width = blur.Frame.Columns; line < blur.Rows / width; line++)
        {
            VectorPasses.Scale(team, error, input.Slice(line * width, width), output.Slice(blur.Columns + blur.StartOfLine(line), width));
        }
    }

    // The blur and the prior belong to the caller.
    public void Dispose()
    {
    }

    private sealed class Twice(Covariance prior) : ILinearKernel
    {
        public double Cost => 2 * WhitenedModel.CostOf(prior.Kernel, prior.Size);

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
