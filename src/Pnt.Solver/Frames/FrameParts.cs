namespace Pnt.Solver;

/// <summary>Groups of frames that share nothing that is learned, such as the channels of a hyperstack.</summary>
/// <param name="Frames">Those of each part, in rising order.</param>
/// <param name="Models">The model of each part, or one for all.</param>
internal sealed record FrameParts(int[][] Frames, LinearOperator[] Models)
{
    /// <summary>The part whose choices the result shows.</summary>
    public int Shown => Frames.Length / 2;

    public LinearOperator ModelOf(int part) => Models[part % Models.Length];
}
