namespace Pnt.Solver;

/// <summary>Factors the positive definite block anew at each step, and eliminates the border. That is half the work of an LU.</summary>
internal sealed class DirectNewtonSystem : INewtonSystem
{
    private readonly MatrixProduct _product;
    private readonly DenseMatrix _normal;
    private readonly DenseMatrix _precision;
    private readonly DenseMatrix _hessian;
    private readonly double[] _border;

    public DirectNewtonSystem(WhitenedModel model, DenseMatrix priorFactor)
    {
        int n = model.Columns;
        _product = new(n, model.Team);
        _normal = new DenseMatrix(n, n).Cleared();
        using (DenseMatrix whitened = model.ToMatrix())
        {
            _product.Add(1, whitened.View.Transposed, whitened.View.Transposed, _normal.View, isLowerOnly: true);
        }

        _precision = new(n, n);
        _hessian = new(n, n);
        Cholesky.Invert(priorFactor, _precision, work: _hessian, _product);
        _border = new double[n];
    }

    public double Solve(double lambda, ReadOnlySpan<double> g, ReadOnlySpan<double> gradient, double constraint, Span<double> direction)
    {
        _hessian.SetLowerSum(_product.Team, lambda, _normal, _precision);
        if (!Cholesky.TryFactor(_hessian.View, _product))
        {
            return double.NaN;
        }

        gradient.CopyTo(direction);
        g.CopyTo(_border);
        Cholesky.Solve(_hessian, direction);
        Cholesky.Solve(_hessian, _border);
        double change = (constraint - SmallVector.Dot(g, direction)) / SmallVector.Dot(g, _border);
        VectorPasses.Combine(_product.Team, -1, direction, -change, _border, direction);
        return change;
    }

    public void Dispose()
    {
        _product.Dispose();
        _normal.Dispose();
        _precision.Dispose();
        _hessian.Dispose();
    }
}
