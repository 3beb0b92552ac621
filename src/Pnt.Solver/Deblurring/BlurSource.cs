namespace Pnt.Solver;

/// <summary>A blurred array, of which a part may be read without the rest.</summary>
/// <param name="Shape">That of the whole.</param>
/// <param name="IntegerDepth">As a <see cref="ShapedArray"/>'s.</param>
/// <param name="Read">Gives a range along an axis, or else the whole.</param>
internal sealed record BlurSource(int[] Shape, int IntegerDepth, Func<int, Interval, ShapedArray> Read)
{
    public ReadOnlyMemory<double> Whole => Read(0, new(0, Shape.Length > 0 ? Shape[0] : 1)).Values;

    public static BlurSource Of(ShapedArray array) => new(array.Shape, array.IntegerDepth, (_, _) => array);
}
