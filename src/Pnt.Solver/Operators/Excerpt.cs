namespace Pnt.Solver;

/// <summary>A part of a large problem that stands in for it while choices are made: a crop of a blur, or some of a scan's views.</summary>
public sealed class Excerpt
{
    /// <summary>Describes a part.</summary>
    /// <param name="model">The part's own model, with a layout whose grid has as many axes as the whole's. Its user disposes it.</param>
    /// <param name="rows">For each of the part's data, its index among the whole's.</param>
    public Excerpt(LinearOperator model, ReadOnlyMemory<int> rows)
    {
        ArgumentNullException.ThrowIfNull(model);
        Require.Length(rows.Span, model.Rows, nameof(rows));
        Model = model;
        Rows = rows;
    }

    /// <summary>The part's own model.</summary>
    public LinearOperator Model { get; }

    /// <summary>For each of the part's data, its index among the whole's.</summary>
    public ReadOnlyMemory<int> Rows { get; }

    /// <summary>How many times the part's steps the whole problem takes.</summary>
    internal double StepFactor { get; init; } = 1;
}
