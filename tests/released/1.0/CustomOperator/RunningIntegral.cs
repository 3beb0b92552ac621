using Pnt.Solver;

namespace CustomOperator;

/// <summary>Turns speeds into positions. Its matrix is lower triangular, and is never formed.</summary>
internal sealed class RunningIntegral(int size, double step) : LinearOperator(rows: size, columns: size)
{
    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output)
    {
        double sum = 0;
        for (int i = 0; i < Rows; i++)
        {
            sum += step * input[i];
            output[i] = sum;
        }
    }

    // The transpose is upper triangular, so it sums from the other end.
    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output)
    {
        double sum = 0;
        for (int i = Columns - 1; i >= 0; i--)
        {
            sum += step * input[i];
            output[i] = sum;
        }
    }
}
