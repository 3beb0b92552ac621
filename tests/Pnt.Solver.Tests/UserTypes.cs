namespace Pnt.Solver.Tests;

/// <summary>A user's matrix-free model: another one, scaled, with a hook on each product.</summary>
internal sealed class WrappedOperator(LinearOperator inner, double scale = 1) : LinearOperator(inner.Rows, inner.Columns)
{
    public int Products { get; private set; }

    public double TransposeError { get; init; }

    public Action? BeforeProduct { get; set; }

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
    {
        inner.Apply(input, output);
        Finish(output, scale);
    }

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output)
    {
        inner.ApplyTranspose(input, output);
        Finish(output, scale);
        output[0] += TransposeError * scale * input[^1];
    }

    private void Finish(Span<double> output, double factor)
    {
        BeforeProduct?.Invoke();
        Products++;
        foreach (ref double value in output)
        {
            value *= factor;
        }
    }
}

/// <summary>A user's wrapper that says what it wraps, and counts the products.</summary>
internal sealed class CountedOperator(LinearOperator inner) : LinearOperator(inner)
{
    private readonly LinearOperator _inner = inner;

    public int Products { get; private set; }

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
    {
        Products++;
        _inner.Apply(input, output);
    }

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => _inner.ApplyTranspose(input, output);
}

/// <summary>A user's covariance: that of a random walk, min(i, j) + 1.</summary>
internal sealed class RandomWalkCovariance(int size) : Covariance(size)
{
    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
    {
        double sum = 0;
        for (int i = Size - 1; i >= 0; i--)
        {
            output[i] = sum += input[i];
        }

        for (int i = 1; i < Size; i++)
        {
            output[i] += output[i - 1];
        }
    }
}

/// <summary>A user's noise model: each error is a share of the one before, plus a fresh one.</summary>
internal sealed class AutoregressiveNoise(int size, double sigma, double share) : NoiseModel(size)
{
    public override void Whiten(Span<double> values)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            values[i] = (values[i] - (i > 0 ? share * values[i - 1] : 0)) / sigma;
        }
    }

    public override void WhitenTranspose(Span<double> values)
    {
        for (int i = 0; i < Size; i++)
        {
            values[i] = (values[i] - (i + 1 < Size ? share * values[i + 1] : 0)) / sigma;
        }
    }
}
