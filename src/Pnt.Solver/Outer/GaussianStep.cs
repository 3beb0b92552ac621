namespace Pnt.Solver;

/// <summary>
/// Moves an estimate towards the solution of (AᵀM⁻¹A + a I + c DᵀD) x = AᵀM⁻¹b + f, by conjugate gradients from where it is. The outer
/// loops change the equations little between calls, so a few steps do.
/// </summary>
internal sealed class GaussianStep(LinearOperator model, Differences? differences, StepFilter? filter, WorkerTeam team) : IDisposable
{
    private readonly AlignedBuffer<double> _residual = new(model.Columns);
    private readonly AlignedBuffer<double> _direction = new(model.Columns);
    private readonly AlignedBuffer<double> _work = new(model.Columns);
    private readonly AlignedBuffer<double> _image = new(model.Rows);
    private readonly AlignedBuffer<double> _weighted = new(model.Rows);

    public bool IsPreconditioned => filter is not null;

    /// <summary>Free between calls, and as long as the data.</summary>
    public Span<double> DataScratch => _weighted.Span;

    public static long BytesFor(LinearOperator model, WorkerTeam team) =>
        sizeof(double) * (3L * model.Columns + 2L * model.Rows) +
        (StepFilter.Suits(model.Form) ? StepFilter.MostBytes(model.Form!, team) : 0);

    /// <summary>The mean of the diagonal of AᵀM⁻¹A, from one product with random signs.</summary>
    public double MeanCurvature(Likelihood likelihood)
    {
        new SeededRandom(0).FillSigns(_direction.Span);
        model.Apply(_direction.Span, _image.Span);
        return likelihood.Weigh(_image.Span, _weighted.Span) / model.Columns;
    }

    /// <summary>
    /// With an empty f, the prior is centred where x is. It stops when the residual has fallen by a factor, or after so many steps.
    /// </summary>
    public Outcome Take(Estimate estimate, Pulls pulls, ReadOnlySpan<double> f, int mostSteps, double reduction = 0)
    {
        Span<double> x = estimate.Unknowns, residual = _residual.Span, direction = _direction.Span, work = _work.Span;
        Likelihood likelihood = estimate.Likelihood;
        double misfit = likelihood.Pull(estimate.Prediction, _weighted.Span);
        model.ApplyTranspose(_weighted.Span, residual);
        double force = 0, imbalance = 0;
        if (!f.IsEmpty)
        {
            force = VectorPasses.Dot(team, residual, residual);
            AddPrior(-1, pulls, x, residual);
            imbalance = VectorPasses.Combine(team, 1, f, 1, residual, residual);
        }

        double first = 0, previous = 0, moved = 0;
        for (int step = 0; step < mostSteps; step++)
        {
            Span<double> guess = filter is null ? residual : work;
            filter?.Apply(likelihood.TypicalPrecision, pulls, residual, guess);
            double size = VectorPasses.Dot(team, residual, guess);
            first = step == 0 ? size : first;
            if (!(size > reduction * reduction * first))
            {
                break;
            }

            double squared =
                VectorPasses.Combine(team, 1, guess, step == 0 ? 0 : size / previous, step == 0 ? guess : direction, direction);
            model.Apply(direction, _image.Span);
            double curvature = likelihood.Weigh(_image.Span, _weighted.Span);
            bool isLast = step == mostSteps - 1;
            if (!isLast)
            {
                model.ApplyTranspose(_weighted.Span, work);
            }

            curvature += pulls.OnValues * squared + (isLast && pulls.OnDifferences == 0 ? 0 : AddPrior(1, pulls, direction, work));
            if (!(curvature > 0))
            {
                break;
            }

            double length = size / curvature;
            VectorPasses.Combine(team, length, direction, 1, x, x);
            VectorPasses.Combine(team, length, _image.Span, 1, estimate.Prediction, estimate.Prediction);
            if (!isLast)
            {
                VectorPasses.Combine(team, -length, work, 1, residual, residual);
            }

            moved += length * length * squared;
            previous = size;
        }

        return new(misfit, Math.Sqrt(force), Math.Sqrt(imbalance), Math.Sqrt(moved));
    }

    public void Dispose()
    {
        filter?.Dispose();
        _residual.Dispose();
        _direction.Dispose();
        _work.Dispose();
        _image.Dispose();
        _weighted.Dispose();
    }

    /// <summary>target += sign × (a I + c DᵀD) x. Returns c ‖D x‖².</summary>
    private double AddPrior(int sign, Pulls pulls, ReadOnlySpan<double> x, Span<double> target)
    {
        if (pulls.OnValues > 0)
        {
            VectorPasses.Combine(team, sign * pulls.OnValues, x, 1, target, target);
        }

        return pulls.OnDifferences > 0
            ? pulls.OnDifferences * differences!.AddLaplacian(sign * pulls.OnDifferences, x, 1, target, target)
            : 0;
    }

    /// <summary>
    /// Before the step: the misfit, and the norms of the data's pull and of the whole residual. Then about how far x moved.
    /// </summary>
    internal readonly record struct Outcome(double Misfit, double Force, double Imbalance, double Moved);
}
