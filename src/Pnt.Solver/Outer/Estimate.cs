namespace Pnt.Solver;

/// <summary>One frame on its way from the Gaussian answer to the final one.</summary>
internal sealed class Estimate(LinearOperator model, WorkerTeam team) : IDisposable
{
    private readonly AlignedBuffer<double> _unknowns = new(model.Columns);
    private readonly AlignedBuffer<double> _prediction = new(model.Rows);
    private readonly AlignedBuffer<double> _psfError = new(model.Rows);
    private bool _hasPsfError;

    public Likelihood Likelihood { get; } = new(model.Rows, new(Extent.From(model.Layout.DataShape), model.Form is not null), team);

    public Span<double> Unknowns => _unknowns.Span;

    /// <summary>A x, and what any error of the PSF adds.</summary>
    public Span<double> Prediction => _prediction.Span;

    /// <summary>The variance of the Gaussian prior that was learned, or 0 if none was.</summary>
    public double Lambda { get; set; }

    /// <summary>The factor on the noise that was given, or on 1 if none was.</summary>
    public double NoiseScale { get; set; }

    /// <summary>
    /// The factor on a prior's weight that allows for coloured noise and an error of the PSF, where the model has no term for them.
    /// </summary>
    public double Allowance { get; set; } = 1;

    /// <summary>A level that the scene does not fall below, for a prior that needs one.</summary>
    public double Floor { get; set; }

    public static long BytesFor(LinearOperator model) =>
        Likelihood.BytesFor(model.Rows) + sizeof(double) * (model.Columns + 2L * model.Rows);

    public void Predict()
    {
        model.Apply(Unknowns, Prediction);
        if (_hasPsfError)
        {
            VectorPasses.Combine(team, 1, _psfError.Span, 1, Prediction, Prediction);
        }
    }

    /// <summary>Predicts after a Gaussian solve. If that had a PSF error, its whitened residual shows what the error explains.</summary>
    public void Predict(ReadOnlySpan<double> residual)
    {
        model.Apply(Unknowns, Prediction);
        _hasPsfError = !residual.IsEmpty;
        Span<double> error = _psfError.Span, prediction = Prediction;
        ReadOnlySpan<double> data = Likelihood.Data, precision = Likelihood.Precision;
        for (int i = 0; i < residual.Length; i++)
        {
            error[i] = precision[i] > 0 ? data[i] - residual[i] / Math.Sqrt(precision[i]) - prediction[i] : 0;
            prediction[i] += error[i];
        }
    }

    public void Dispose()
    {
        Likelihood.Dispose();
        _unknowns.Dispose();
        _prediction.Dispose();
        _psfError.Dispose();
    }
}
