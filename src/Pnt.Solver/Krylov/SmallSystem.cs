namespace Pnt.Solver;

/// <summary>
/// The equations (I + λG) z = b on the space S = [z p d] of a <see cref="SearchSpace"/>, as a correction c to z. In that form nothing
/// large cancels: (SᵀS + λ SᵀGS) c = Sᵀρ − (λ − λ₀) SᵀG z, where ρ is the residual at λ₀.
/// </summary>
internal sealed class SmallSystem
{
    private const int Size = 3;

    // A vector with less than this share of its square outside the others' span is rounding, and is left out.
    private const double LeastPivot = 1e-12;

    private readonly double[] _products = new double[SearchSpace.ProductCount];
    private readonly double[] _factor = new double[Size * Size];
    private readonly double[] _correction = new double[Size];
    private readonly double[] _work = new double[Size];

    public Span<double> Products => _products;

    public bool IsFinite => Array.TrueForAll(_products, double.IsFinite);

    public ReadOnlySpan<double> Correction => _correction;

    /// <summary>Finds the correction for a λ. Returns ‖z‖² after it, and −½ the derivative of that by λ.</summary>
    public (double Misfit, double Slope) Solve(double lambda, double residualLambda)
    {
        Factor(lambda);
        for (int i = 0; i < Size; i++)
        {
            _correction[i] = _products[^(Size - i)] - (lambda - residualLambda) * Image(i, 0);
        }

        Substitute(_correction);

        // With y the coordinates of the new z, dy/dλ = −(SᵀS + λ SᵀGS)⁻¹ SᵀGS y.
        ReadOnlySpan<double> y = [1 + _correction[0], _correction[1], _correction[2]];
        for (int i = 0; i < Size; i++)
        {
            _work[i] = Image(i, 0) * y[0] + Image(i, 1) * y[1] + Image(i, 2) * y[2];
        }

        Substitute(_work);
        double misfit = 0, slope = 0;
        for (int i = 0; i < Size; i++)
        {
            double overlap = Overlap(i, 0) * y[0] + Overlap(i, 1) * y[1] + Overlap(i, 2) * y[2];
            misfit += y[i] * overlap;
            slope += _work[i] * overlap;
        }

        return (misfit, slope);
    }

    private static int PlaceOf(int i, int j) => Math.Min(i, j) * (2 * Size - 1 - Math.Min(i, j)) / 2 + Math.Max(i, j);

    private double Overlap(int i, int j) => _products[PlaceOf(i, j)];

    private double Image(int i, int j) => _products[Size * (Size + 1) / 2 + PlaceOf(i, j)];

    /// <summary>Cholesky's factor, with the inverse pivots on the diagonal. A vector that is left out has 0 there.</summary>
    private void Factor(double lambda)
    {
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double whole = Overlap(i, j) + lambda * Image(i, j);
                double rest = whole - SmallVector.Dot(_factor.AsSpan(i * Size, j), _factor.AsSpan(j * Size, j));
                _factor[i * Size + j] = j < i ? rest * _factor[j * Size + j] : rest > LeastPivot * whole ? 1 / Math.Sqrt(rest) : 0;
            }
        }
    }

    private void Substitute(Span<double> v)
    {
        for (int i = 0; i < Size; i++)
        {
            v[i] = (v[i] - SmallVector.Dot(_factor.AsSpan(i * Size, i), v[..i])) * _factor[i * Size + i];
        }

        for (int i = Size - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < Size; j++)
            {
                v[i] -= _factor[j * Size + i] * v[j];
            }

            v[i] *= _factor[i * Size + i];
        }
    }
}
