// Differentiates noisy positions with a matrix-free model. The noise and the prior's length come from the data.
using CustomOperator;
using Pnt.Solver;

const int Size = 1000;
const double Step = 1.0 / Size, Sigma = 0.002;

using var model = new RunningIntegral(Size, Step);
double mismatch = model.AdjointMismatch();
Console.WriteLine($"adjoint mismatch {mismatch:G2}");
if (mismatch > 1e-12)
{
    Console.Error.WriteLine("ApplyTransposeCore is not the transpose of ApplyCore.");
    return 1;
}

double[] speeds = [.. Enumerable.Range(0, Size).Select(i => double.SinPi(3 * i * Step))];
double[] positions = new double[Size];
model.Apply(speeds, positions);
var random = new Random(1);
positions = [.. positions.Select(position => position + Sigma * Math.Sqrt(12) * (random.NextDouble() - 0.5))];

// With a standard deviation of 1, the factor that is estimated is σ itself.
NoiseModel noise = NoiseModel.White(Size, 1);
SolverOptions options = new() { EstimatesNoise = true };
CovarianceKernel family = CovarianceKernel.Matern(length: 1, nu: 2.5);
LearnedPrior learned = Tuning.LearnPrior(model, noise, positions, [Size], family: family, spacing: [Step], options: options);
using var prior = Covariance.OnGrid(learned.Kernel, [Size], [Step]);
var (solution, result) = InverseSolver.SolveOnce(model, prior, noise, positions, options);

using var posterior = new Posterior(model, prior, noise, result, options);
double[] deviations = new double[Size];
posterior.StandardDeviation(deviations);

double covered = Enumerable.Range(0, Size).Average(i => Math.Abs(solution[i] - speeds[i]) <= 1.96 * deviations[i] ? 1 : 0);
Console.WriteLine($"{result.Status} with the prior {learned.Kernel}, and a noise of {result.NoiseScale:G3}");
Console.WriteLine($"the middle speed is {solution[Size / 2]:F3} ± {deviations[Size / 2]:F3}, and truly {speeds[Size / 2]:F3}");
Console.WriteLine($"{covered:P0} of the true speeds lie in their 95% intervals");
return result.Status == SolveStatus.Converged && covered > 0.85 ? 0 : 1;
