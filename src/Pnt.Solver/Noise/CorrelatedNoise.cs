namespace Pnt.Solver;

/// <summary>Noise with a full covariance M = L Lᵀ, so that W = L⁻¹. Data that are left out are cut from M before it is factored.</summary>
internal sealed class CorrelatedNoise : NoiseModel
{
    // The rows of L, each up to its diagonal. A datum that is left out has none.
    private readonly double[][] _rows;

    public CorrelatedNoise(int size, ReadOnlySpan<double> covariance, ReadOnlySpan<bool> isLeftOut, WorkerTeam team)
        : base(size)
    {
        if (size > Limits.DenseSize)
        {
            throw new ArgumentOutOfRangeException(
                nameof(size),
                $"A full noise covariance is factored, and takes at most {Limits.DenseSize:N0} data, not {size:N0}.");
        }

        SymmetricMatrix.Check(covariance, size, nameof(covariance));
        Require.Length(isLeftOut, isLeftOut.IsEmpty ? 0 : size);
        bool[] isOut = isLeftOut.IsEmpty ? new bool[size] : isLeftOut.ToArray();
        ObservedCount = RequireObserved(isOut.AsSpan().Count(false), nameof(isLeftOut));
        using var factor = new DenseMatrix(size, size);
        for (int row = 0; row < size; row++)
        {
            Span<double> target = factor[row];
            for (int column = 0; column < size; column++)
            {
                target[column] = !isOut[row] && !isOut[column] ? covariance[row * size + column] : row == column ? 1 : 0;
            }
        }

        using var product = new MatrixProduct(size, team);
        if (!Cholesky.TryFactor(factor.View, product))
        {
            throw new ArgumentException("The matrix is not positive definite. Check it, or add to its diagonal.", nameof(covariance));
        }

        _rows = [.. isOut.Select((isCut, row) => isCut ? [] : factor[row][..(row + 1)].ToArray())];
    }

    public override int ObservedCount { get; }

    public override void Whiten(Span<double> values)
    {
        Require.Length(values, Size);
        for (int i = 0; i < Size; i++)
        {
            values[i] = _rows[i].Length > 0 ? Cholesky.Substitute(_rows[i], values) : 0;
        }
    }

    public override void WhitenTranspose(Span<double> values)
    {
        Require.Length(values, Size);
        for (int i = Size - 1; i >= 0; i--)
        {
            values[i] = _rows[i].Length > 0 ? Cholesky.Eliminate(_rows[i], values) : 0;
        }
    }
}
