namespace Pnt.Solver;

/// <summary>The checked wrapper of a planned map.</summary>
internal class BuiltInOperator(ModelLayout layout, OperatorTraits traits, ILinearMap map) : LinearOperator(layout, traits)
{
    public BuiltInOperator(int rows, int columns, ILinearMap map, WorkerTeam? team = null, bool isMatrix = false)
        : this(new([rows], [columns]), new() { Team = team, IsMatrix = isMatrix }, map)
    {
    }

    internal override ILinearMap Map => map;

    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => map.Multiply(input, output);

    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) => map.MultiplyTranspose(input, output);
}
