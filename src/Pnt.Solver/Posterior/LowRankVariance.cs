namespace Pnt.Solver;

/// <summary>
/// The posterior variance diag(tN − t² N Ãᵀ (I + tG)⁻¹ Ã N), with G replaced by its part in a Krylov basis. Whatever the basis
/// misses is left at its prior variance, so the formula is used only once the basis is seen to miss nothing.
/// </summary>
internal sealed class LowRankVariance(
    WhitenedModel model,
    Covariance prior,
    Bidiagonalization process,
    ProjectedTikhonov projected,
    double missedInfluence = LowRankVariance.MissedInfluence)
{
    // Eigenvalues with Σ ts below this change no standard deviation by more than half as much.
    private const double MissedInfluence = 0.02;

    // Keeping k vectors orthogonal takes k²m multiply-adds. This is about a second's worth.
    private const double MostWork = 4e9;
    private const int StepsAlwaysAllowed = 256;

    private const double CheckGrowth = 1.1;

    /// <summary>Builds a basis from a random start. It gives up as soon as the rank shows itself to be too high.</summary>
    public bool TryExhaust(double t, double knownInfluence, int mostSteps, int seed, CancellationToken cancellationToken)
    {
        int limit = (int)Math.Min(mostSteps, Math.Max(StepsAlwaysAllowed, Math.Sqrt(MostWork / model.Rows)));
        bool mayComplete = limit >= Math.Min(model.Rows, model.Columns);
        if (!mayComplete && 2 * knownInfluence > limit)
        {
            return false;
        }

        var random = new SeededRandom(seed, RandomStream.Remainder);
        random.FillNormal(process.RightHandSide);
        process.Start(Reorthogonalization.Full);
        Bidiagonal b = process.Matrix;
        while (!process.Exhausts(t, missedInfluence, ref random))
        {
            if (b.IsComplete || b.Steps >= limit || (!mayComplete && 2 * projected.ProbedInfluence(t) > limit))
            {
                return false;
            }

            if (!process.TryExtendTo(Math.Min((int)(CheckGrowth * b.Steps) + 1, limit), cancellationToken))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Turns the prior's diagonal into the posterior's, over t. The three vectors are scratch.</summary>
    public void Reduce(double t, Span<double> diagonal, Span<double> dual, Span<double> column, Span<double> carried)
    {
        (double Share, double Multiplier) state = default;
        carried.Clear();
        for (int j = 0; HasColumn(j); j++)
        {
            double weight = Advance(t, j, ref state, dual, column, carried);
            for (int i = 0; i < diagonal.Length; i++)
            {
                diagonal[i] -= weight * carried[i] * carried[i];
            }
        }
    }

    /// <summary>Writes the columns whose outer products turn tN into the posterior covariance, and returns their number.</summary>
    public int CopyColumns(double t, Span<double> columns, Span<double> dual, Span<double> column, Span<double> carried)
    {
        (double Share, double Multiplier) state = default;
        carried.Clear();
        int count = 0;
        for (; HasColumn(count); count++)
        {
            double weight = Advance(t, count, ref state, dual, column, carried);
            VectorPasses.Scale(model.Team, Math.Sqrt(t * weight), carried, columns.Slice(count * carried.Length, carried.Length));
        }

        return count;
    }

    private bool HasColumn(int j) => j <= process.Matrix.Steps && process.Matrix.Beta[j] > 0;

    /// <summary>
    /// With I + t UᵀGU = C D Cᵀ, the columns p of N Ãᵀ U C⁻ᵀ come one by one, and each takes t p pᵀ / d from the covariance. This makes the
    /// next p of the carried one, and returns t / d.
    /// </summary>
    private double Advance(
        double t, int j, ref (double Share, double Multiplier) state, Span<double> dual, Span<double> column, Span<double> carried)
    {
        Bidiagonal b = process.Matrix;
        model.ApplyTranspose(process.DataVector(j), dual);
        prior.Apply(dual, column);
        VectorPasses.Combine(model.Team, 1 / b.Beta[j], column, -state.Multiplier, carried, carried);
        double upper = 1 + t * b.Beta[j] * b.Beta[j] * state.Share;
        double pivot = upper + t * b.Alpha[j] * b.Alpha[j];
        state.Share = upper / pivot;
        state.Multiplier = j < b.Steps ? t * b.Alpha[j] * b.Beta[j + 1] / pivot : 0;
        return t / pivot;
    }
}
