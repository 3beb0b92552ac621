namespace Pnt.Solver.Tests;

/// <summary>Exact answers for a small problem, from naive dense algebra on G = Ã N Ãᵀ. It shares no code with the solver.</summary>
internal sealed class DenseOracle
{
    private readonly double[][] _cross;
    private readonly double[][] _gram;
    private readonly double[] _data;

    public DenseOracle(LinearOperator model, Covariance prior, NoiseModel noise, ReadOnlySpan<double> data)
    {
        double[][] rows = [.. Enumerable.Range(0, model.Rows).Select(i =>
        {
            double[] unit = new double[model.Rows];
            unit[i] = 1;
            noise.WhitenTranspose(unit);
            return model.TimesTransposed(unit);
        })];
        _cross = [.. rows.Select(prior.Times)];
        _gram = [.. rows.Select(row => _cross.Select(column => Numbers.Dot(row, column)).ToArray())];
        _data = data.ToArray();
        noise.Whiten(_data);
    }

    public static DenseOracle Of(Bench bench) => new(bench.Model, bench.Prior, bench.Noise, bench.Data);

    public double[] Solution(double lambda)
    {
        double[] residual = Solve(Factor(lambda), _data);
        return [.. Enumerable.Range(0, _cross[0].Length).Select(j => lambda * _cross.Zip(residual, (row, r) => row[j] * r).Sum())];
    }

    /// <summary>The λ at which the misfit meets a target, by bisection.</summary>
    public double Discrepancy(double target)
    {
        double trace = _gram.Select((row, i) => row[i]).Sum();
        var (low, high) = (1e-6 / trace, 1e13 / trace);
        while (high / low > 1 + 1e-11)
        {
            double middle = Math.Sqrt(low * high);
            double[] residual = Solve(Factor(middle), _data);
            (low, high) = Numbers.Dot(residual, residual) > target ? (middle, high) : (low, middle);
        }

        return low;
    }

    public double[] StandardDeviation(Covariance prior, double lambda)
    {
        double[][] factor = Factor(lambda);
        return [.. Enumerable.Range(0, prior.Size).Select(j =>
        {
            double[] explained = Forward(factor, [.. _cross.Select(row => row[j])]);
            double variance = prior.Times([.. Enumerable.Range(0, prior.Size).Select(i => i == j ? 1.0 : 0)])[j];
            return Math.Sqrt(lambda * (variance - lambda * Numbers.Dot(explained, explained)));
        })];
    }

    /// <summary>
    /// −2 log p of the data for λ and a factor on the noise, up to a constant. With no factor, λ is λ/σ² and σ is the best.
    /// </summary>
    public (double Cost, double NoiseScale) Evidence(double lambda, double? noiseScale)
    {
        double[][] factor = Factor(lambda / (noiseScale * noiseScale ?? 1));
        double[] whitened = Forward(factor, _data);
        double quadratic = Numbers.Dot(whitened, whitened), variance = noiseScale * noiseScale ?? quadratic / _data.Length;
        return (
            _data.Length * Math.Log(variance) + quadratic / variance + factor.Select((row, i) => 2 * Math.Log(row[i])).Sum(),
            Math.Sqrt(variance));
    }

    /// <summary>The minimum of a function of a positive number, within a factor of 30 of a guess.</summary>
    public static double Minimum(Func<double, double> cost, double guess)
    {
        var (low, high) = (Math.Log(guess / 30), Math.Log(guess * 30));
        while (high - low > 0.005)
        {
            var (left, right) = (double.Lerp(low, high, 0.45), double.Lerp(low, high, 0.55));
            (low, high) = cost(Math.Exp(left)) < cost(Math.Exp(right)) ? (low, right) : (left, high);
        }

        return Math.Exp(low);
    }

    private static double[] Solve(double[][] factor, double[] right)
    {
        double[] x = Forward(factor, right);
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= factor[i][i];
            for (int j = 0; j < i; j++)
            {
                x[j] -= factor[i][j] * x[i];
            }
        }

        return x;
    }

    private static double[] Forward(double[][] factor, double[] right)
    {
        double[] x = new double[right.Length];
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (right[i] - Numbers.Dot(factor[i].AsSpan(0, i), x.AsSpan(0, i))) / factor[i][i];
        }

        return x;
    }

    /// <summary>The Cholesky factor of I + λG.</summary>
    private double[][] Factor(double lambda)
    {
        double[][] factor = [.. _gram.Select(row => row.Times(lambda))];
        for (int i = 0; i < factor.Length; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = factor[i][j] - Numbers.Dot(factor[i].AsSpan(0, j), factor[j].AsSpan(0, j));
                factor[i][j] = i == j ? Math.Sqrt(1 + rest) : rest / factor[j][j];
            }
        }

        return factor;
    }
}
