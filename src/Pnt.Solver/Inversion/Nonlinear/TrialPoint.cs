namespace Pnt.Solver;

/// <summary>The iterate x of a nonlinear solve, with G(x) and its misfit. Whenever it is still, the model is linearized there.</summary>
internal sealed class TrialPoint(Linearization model, WorkerTeam team)
{
    private readonly double[] _whitened = new double[model.Rows];
    private double[] _x = new double[model.Columns], _trial = new double[model.Columns];
    private double[] _residual = new double[model.Rows], _trialResidual = new double[model.Rows];
    private double[] _data = [];
    private NoiseModel? _noise;

    public ReadOnlySpan<double> X => _x;

    /// <summary>The squared norm of b − G(x) in the noise.</summary>
    public double Misfit { get; private set; }

    public NoiseModel Noise => _noise!;

    /// <summary>Turns to some data. Whatever the model throws here is for its caller.</summary>
    public void Begin(ReadOnlySpan<double> data, NoiseModel noise, ReadOnlySpan<double> start)
    {
        _data = data.ToArray();
        _noise = noise;
        MoveTo(start);
    }

    /// <summary>For a point at which the model must be defined.</summary>
    public void MoveTo(ReadOnlySpan<double> x)
    {
        x.CopyTo(_x);
        Restore();
    }

    /// <summary>Linearizes the model at x again, after trials elsewhere.</summary>
    public void Restore()
    {
        model.Model.Evaluate(_x, _residual);
        if (Finite.IndexOfOther(_residual) is >= 0 and int index)
        {
            throw new SettingException($"the model gives {_residual[index]} for datum {index} at its start. Start where it is finite.");
        }

        Misfit = Subtract(_residual);
        if (!double.IsFinite(Misfit))
        {
            throw new ArithmeticException("The misfit at the start overflows. Check the start, and the units of the data and the noise.");
        }

        model.MoveTo(_x);
    }

    /// <summary>The misfit at x + t d, which is infinite if the model fails there.</summary>
    public double Try(double t, ReadOnlySpan<double> direction, (double Low, double High) bounds)
    {
        VectorPasses.Combine(team, 1, _x, t, direction, _trial);
        FitPasses.Clamp(team, _trial, bounds);
        double misfit = model.Model.TryEvaluate(_trial, _trialResidual) ? Subtract(_trialResidual) : double.PositiveInfinity;
        return double.IsNaN(misfit) ? double.PositiveInfinity : misfit;
    }

    /// <summary>Moves to the latest trial, unless the Jacobian fails there.</summary>
    public bool TryAccept(double misfit)
    {
        try
        {
            model.MoveTo(_trial);
            model.Apply(_trial, _whitened);
            if (Finite.IndexOfOther(_whitened) >= 0)
            {
                return false;
            }
        }
        catch (Exception failure) when (NonlinearModel.IsOfPoint(failure))
        {
            return false;
        }

        (_x, _trial) = (_trial, _x);
        (_residual, _trialResidual) = (_trialResidual, _residual);
        Misfit = misfit;
        return true;
    }

    /// <summary>The data of the linear model J x: b − G(x) + J x.</summary>
    public void CopyLinearData(Span<double> target)
    {
        model.Apply(_x, target);
        VectorPasses.Combine(team, 1, _residual, 1, target, target);
    }

    public void CopyWhitenedResidual(Span<double> target)
    {
        _residual.CopyTo(target);
        Noise.Whiten(target);
    }

    /// <summary>Turns G into the residual, and returns its misfit.</summary>
    private double Subtract(Span<double> values)
    {
        VectorPasses.Combine(team, 1, _data, -1, values, values);
        values.CopyTo(_whitened);
        Noise.Whiten(_whitened);
        return VectorPasses.Dot(team, _whitened, _whitened);
    }
}
