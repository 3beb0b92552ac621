// Finds an aquifer's log-permeability from the pressures at its wells. The model is in src/Pnt.Gallery/Darcy/DarcyFlow.cs.
using Pnt.Gallery;
using Pnt.Solver;

const int Side = 48;
const double Sigma = 2e-4;

using var model = new DarcyFlow(Side);
double[] truth = DarcyFlow.Aquifer(Side);
double mismatch = model.JacobianMismatch(truth);
Console.WriteLine($"Jacobian mismatch {mismatch:G2}");
if (mismatch > 1e-6)
{
    Console.Error.WriteLine("LinearizeCore is not the derivative of EvaluateCore.");
    return 1;
}

double[] pressures = new double[model.Rows];
model.Evaluate(truth, pressures);
var random = new Random(1);
pressures = [.. pressures.Select(pressure => pressure + Sigma * Math.Sqrt(12) * (random.NextDouble() - 0.5))];

InversionOptions options = new()
{
    Grid = [Side, Side],
    Spacing = [1.0 / Side],
    Prior = Prior.Parse("matern:l=0.2,nu=2.5"),
    FindsErrorBars = true,
};
InversionResult result = Inversion.RunNonlinear(model, pressures, options);

double covered = truth.Select((value, i) => Math.Abs(result.Solution[i] - value) <= 1.96 * result.StandardDeviation[i] ? 1 : 0).Average();
Console.WriteLine($"{result.Status} after {result.Frames[0].Solve.Iterations} linearizations");
Console.WriteLine($"{covered:P0} of the true values lie in their 95% intervals");
return result.Status == SolveStatus.Converged && covered > 0.85 ? 0 : 1;
