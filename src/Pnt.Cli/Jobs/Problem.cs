namespace Pnt.Cli;

/// <summary>What a command makes of its own arguments: a model, and data that split into frames for it.</summary>
/// <param name="Title">The data's file, or the demo's name.</param>
/// <param name="Model">The model of one frame.</param>
/// <param name="Data">All the data.</param>
/// <param name="DataLayout">How the data split.</param>
/// <param name="SolutionLayout">How the written solution splits.</param>
internal sealed record Problem(string Title, LinearOperator Model, DenseArray Data, FrameLayout DataLayout, FrameLayout SolutionLayout)
{
    /// <summary>The depth that a picture of the solution keeps, if it is in the unit of integer data.</summary>
    public int IntegerDepth { get; init; }

    /// <summary>For a scan, the detector index of its axis, and whether that was found from the data.</summary>
    public (double Index, bool IsFound)? Center { get; init; }

    /// <summary>A generated problem, whose noise, prior and truth serve where no flag gives them.</summary>
    public TestProblem? Demo { get; init; }

    /// <summary>The grid of the unknowns, as the solver stores them. It includes any margin.</summary>
    public int[] Grid => Model is BlurOperator blur ? blur.SolutionShape.ToArray() : SolutionLayout.SolverShape;

    /// <summary>The frame that a report shows.</summary>
    public int ShownFrame => DataLayout.Count / 2;

    /// <summary>For each value of a written frame, the unknown that holds it.</summary>
    public int[] FramePositions() => Array.ConvertAll(Crop([.. Enumerable.Range(0, Model.Columns).Select(i => (double)i)]), i => (int)i);

    /// <summary>A frame's values, carried into any margin.</summary>
    public void Extend(ReadOnlySpan<double> frame, Span<double> unknowns)
    {
        if (Model is BlurOperator blur)
        {
            blur.ExtendFrame(frame, unknowns);
        }
        else
        {
            frame.CopyTo(unknowns);
        }
    }

    /// <summary>The unknowns without any margin.</summary>
    public double[] Crop(double[] unknowns)
    {
        if (Model is not BlurOperator blur || blur.Rows == blur.Columns)
        {
            return unknowns;
        }

        double[] frame = HugePages.Array<double>(blur.Rows);
        blur.CopyFrame(unknowns, frame);
        return frame;
    }
}
