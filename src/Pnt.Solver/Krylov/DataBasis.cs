namespace Pnt.Solver;

/// <summary>
/// The one stored basis of gen-GKB: s_j = β_j ũ_j in whitened data space, left unnormalized to save a pass.
/// Vectors past the capacity overwrite one another in a spare slot.
/// </summary>
internal sealed class DataBasis : IDisposable
{
    private readonly WhitenedModel _model;
    private readonly VectorStack _vectors;
    private readonly VectorStack? _transposedProducts;
    private readonly double[] _coefficients;

    public DataBasis(WhitenedModel model, int capacity)
    {
        _model = model;
        _vectors = new(capacity + 1, model.Rows, model.Team);
        _transposedProducts = model.IsOnePass ? new(capacity, model.Columns, model.Team) : null;
        _coefficients = new double[capacity];
    }

    public int Capacity => _coefficients.Length;

    /// <summary>The cost of orthogonalizing against one vector, in the unit of <see cref="ILinearMap.Cost"/>.</summary>
    public double CostPerVector => 2.0 * _model.Rows + (_model.IsOnePass ? _model.Columns : 0);

    public Span<double> this[int index] => _vectors[Math.Min(index, Capacity)];

    /// <summary>The slot for a vector that is about to be written, the one after the last.</summary>
    public Span<double> Next(int index)
    {
        _vectors.Commit(Math.Min(index, Capacity));
        return this[index];
    }

    public static long BytesPerVector(int rows, int columns, bool isOnePass) =>
        VectorStack.BytesPerVector(rows) + (isOnePass ? VectorStack.BytesPerVector(columns) : 0) + sizeof(double);

    /// <summary>Keeps Ãᵀ s_j, so that a later orthogonalization can correct its product without another pass over the matrix.</summary>
    public void KeepTransposedProduct(int index, ReadOnlySpan<double> product)
    {
        if (_transposedProducts is not null && index < Capacity)
        {
            product.CopyTo(_transposedProducts[index]);
        }
    }

    /// <summary>
    /// Orthogonalizes the next vector against those with the given norms, and returns its squared norm. On return the product
    /// is Ãᵀ of it; for a one-pass model it must be so on entry.
    /// </summary>
    public double Orthogonalize(ReadOnlySpan<double> norms, double normSquared, Span<double> product)
    {
        Span<double> s = this[norms.Length];
        ReadOnlySpan<double> coefficients = Subtract(norms, s);
        double remaining = _model.NormSquared(s);

        // Classical Gram–Schmidt needs a second round only after heavy cancellation, and twice is enough.
        if (remaining < normSquared / 2)
        {
            Subtract(norms, s);
            remaining = _model.NormSquared(s);
        }
        else if (_transposedProducts is not null)
        {
            _transposedProducts.Accumulate(coefficients, product);
            return remaining;
        }

        _model.ApplyTranspose(s, product);
        return remaining;
    }

    /// <summary>Takes out of any vector its part along those with the given norms.</summary>
    public void RemoveFrom(ReadOnlySpan<double> norms, Span<double> vector) => Subtract(norms, vector);

    /// <summary>sum += Σ weights[j] s_j, over stored vectors.</summary>
    public void Accumulate(ReadOnlySpan<double> weights, Span<double> sum) => _vectors.Accumulate(weights, sum);

    public void Dispose()
    {
        _vectors.Dispose();
        _transposedProducts?.Dispose();
    }

    private ReadOnlySpan<double> Subtract(ReadOnlySpan<double> norms, Span<double> s)
    {
        Span<double> coefficients = _coefficients.AsSpan(0, norms.Length);
        _vectors.Project(s, coefficients);
        for (int j = 0; j < norms.Length; j++)
        {
            coefficients[j] /= -norms[j] * norms[j];
        }

        _vectors.Accumulate(coefficients, s);
        return coefficients;
    }
}
