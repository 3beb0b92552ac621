namespace Pnt.Solver;

/// <summary>
/// MINRES (Paige and Saunders, 1975) on the bordered system, as in the paper's section 2.2. It is preconditioned by N, since
/// the condition number of N⁻¹ alone is often 10¹² or more. Vectors carry the λ component last.
/// </summary>
internal sealed class MinresNewtonSystem(WhitenedModel model, Covariance prior) : INewtonSystem
{
    private const double Tolerance = 1e-11;
    private const int MaxSteps = 5000;

    private readonly double[] _image = new double[model.Rows];
    private readonly double[][] _vectors = [.. Enumerable.Range(0, 7).Select(_ => new double[model.Columns + 1])];

    public double Solve(double lambda, ReadOnlySpan<double> g, ReadOnlySpan<double> gradient, double constraint, Span<double> direction)
    {
        WorkerTeam team = model.Team;
        Array.ForEach(_vectors, Array.Clear);
        double[] x = _vectors[0], z = _vectors[1], next = _vectors[2];
        double[] v = _vectors[3], previous = _vectors[4], w = _vectors[5], older = _vectors[6];
        prior.Apply(g, z.AsSpan(..^1));
        double corner = 1 / SmallVector.Dot(g, z);
        VectorPasses.Scale(team, -1, gradient, v.AsSpan(..^1));
        v[^1] = -constraint;
        double beta = Precondition(v, z, corner), previousBeta = 1;
        double residual = beta, target = Tolerance * beta;
        double cosine = 1, sine = 0, olderCosine = 1, olderSine = 0;
        for (int step = 0; step < MaxSteps && Math.Abs(residual) > target; step++)
        {
            // Lanczos.
            VectorPasses.Scale(team, 1 / beta, z, z);
            Multiply(lambda, g, z, v, 1 / beta, next);
            double alpha = VectorPasses.Dot(team, next, z);
            VectorPasses.Combine(team, 1, next, -alpha / beta, v, next);
            VectorPasses.Combine(team, 1, next, -beta / previousBeta, previous, previous);
            (v, previous) = (previous, v);
            double nextBeta = Precondition(v, next, corner);

            // The last three rotations of the tridiagonal matrix's new column.
            double diagonal = cosine * alpha - olderCosine * sine * beta;
            double pivot = double.Hypot(diagonal, nextBeta);
            VectorPasses.Combine(team, 1 / pivot, z, -olderSine * beta / pivot, older, older);
            VectorPasses.Combine(team, 1, older, -(sine * alpha + olderCosine * cosine * beta) / pivot, w, older);
            (w, older, z, next) = (older, w, next, z);
            (olderCosine, olderSine, cosine, sine) = (cosine, sine, diagonal / pivot, nextBeta / pivot);
            VectorPasses.Combine(team, 1, x, cosine * residual, w, x);
            (residual, previousBeta, beta) = (-sine * residual, beta, nextBeta);
        }

        x.AsSpan(..^1).CopyTo(direction);
        return x[^1];
    }

    public void Dispose()
    {
    }

    /// <summary>z = P v. Returns √(vᵀz).</summary>
    private double Precondition(double[] v, double[] z, double corner)
    {
        prior.Apply(v.AsSpan(..^1), z.AsSpan(..^1));
        z[^1] = corner * v[^1];
        return Math.Sqrt(Math.Max(0, VectorPasses.Dot(model.Team, v, z)));
    }

    /// <summary>The Jacobian times z = scale × P v. So N⁻¹z is already known, and exactly, where a solve would add noise.</summary>
    private void Multiply(double lambda, ReadOnlySpan<double> g, double[] z, double[] v, double scale, double[] product)
    {
        ReadOnlySpan<double> x = z.AsSpan(..^1);
        Span<double> top = product.AsSpan(..^1);
        model.Apply(x, _image);
        model.ApplyTranspose(_image, top);
        VectorPasses.Combine(model.Team, lambda, top, scale, v.AsSpan(..^1), top);
        VectorPasses.Combine(model.Team, z[^1], g, 1, top, top);
        product[^1] = VectorPasses.Dot(model.Team, g, x);
    }
}
