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

// The speeds are taken to be smooth. How far that smoothness reaches is learned.
InversionOptions options = new() { Prior = Prior.Parse("matern:nu=2.5"), Spacing = [Step], FindsErrorBars = true };
InversionResult result = Inversion.Run(model, positions, options);
double[] solution = result.Solution, deviations = result.StandardDeviation;

double covered = Enumerable.Range(0, Size).Average(i => Math.Abs(solution[i] - speeds[i]) <= 1.96 * deviations[i] ? 1 : 0);
Console.WriteLine($"{result.Status} with the prior {result.Prior}, and a noise of {result.Frames[0].NoiseStd:G3}");
Console.WriteLine($"the middle speed is {solution[Size / 2]:F3} ± {deviations[Size / 2]:F3}, and truly {speeds[Size / 2]:F3}");
Console.WriteLine($"{covered:P0} of the true speeds lie in their 95% intervals");
return result.Status == SolveStatus.Converged && covered > 0.85 ? 0 : 1;
