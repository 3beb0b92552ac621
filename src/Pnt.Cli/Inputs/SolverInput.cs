using static Pnt.Cli.CommonFlags;

namespace Pnt.Cli;

/// <summary>The flags that set the method, the rule and the limits.</summary>
internal static class SolverInput
{
    public static SolverOptions Read(Arguments arguments, WorkerTeam team)
    {
        if (arguments[Rule] == "fixed")
        {
            throw arguments.Refuse(Rule, $"give the parameter itself instead, with {Mu}.");
        }

        var defaults = new SolverOptions();
        return new()
        {
            Method = arguments.Choice(CommonFlags.Method, Wording.Methods) ?? defaults.Method,
            Preconditioning = arguments.Choice<Preconditioning>(CommonFlags.Preconditioner) ?? defaults.Preconditioning,
            Rule = arguments.Choice(Rule, ("discrepancy", ParameterRule.Discrepancy), ("evidence", ParameterRule.Evidence)),
            FixedLambda = 1 / arguments.Number(Mu, mu => mu > 0 && double.IsFinite(1 / mu), "a positive number, such as 0.5 or 2e-3"),
            PsfError = arguments.Number(PsfError, value => value is >= 0 and <= 1, "a number from 0 to 1, such as 0.06"),
            Seed = arguments.Integer(Seed, 0) ?? defaults.Seed,
            Tau = arguments.Positive(Tau),
            InitialLambda = arguments.Positive(Lambda0) ?? defaults.InitialLambda,
            Tolerance = arguments.Number(Tolerance, value => value is > 0 and < 1, "a number between 0 and 1, such as 1e-6")
                ?? defaults.Tolerance,
            MaxIterations = arguments.Integer(MaxIterations, 1, SolverOptions.IterationLimit) ?? defaults.MaxIterations,
            FirstStep = arguments.Integer(FirstStep, 1) ?? defaults.FirstStep,
            Team = team,
        };
    }
}
