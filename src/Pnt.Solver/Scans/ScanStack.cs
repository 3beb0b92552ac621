namespace Pnt.Solver;

/// <summary>Which axis of a scan's array runs over the slices, and which of them are wanted. It needs only the array's shape.</summary>
internal sealed class ScanStack
{
    private readonly bool _isTransposed;

    public ScanStack(int[] shape, ScanSettings scan, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        _isTransposed = scan.IsTransposed;
        if (shape.Length is not (2 or 3) || (shape.Length == 3 ? scan.IsTransposed : scan.Slices is not null))
        {
            throw names.Refuse(
                Setting.Data,
                $"its shape is {Wording.Shape(shape)}. Give an array [angle, detector], or a stack of them; " +
                $"{names[Setting.Transpose]} is for the first, and {names[Setting.Slices]} for the second.");
        }

        if (shape.Length == 2)
        {
            return;
        }

        SliceAxis = (int)(scan.Order ?? GuessOrder(shape, scan.Angles.Count, workshop));
        AllSlices = shape[SliceAxis];
        FirstSlice = scan.Slices?.Start ?? 0;
        int end = scan.Slices?.End ?? AllSlices;
        if (FirstSlice < 0 || FirstSlice >= end || end > AllSlices)
        {
            throw names.Refuse(Setting.Slices, $"the stack has {AllSlices} slices. Give an index, or a range within 0:{AllSlices}.");
        }

        SliceCount = end - FirstSlice;
    }

    public int SliceAxis { get; }

    public int AllSlices { get; } = 1;

    public int FirstSlice { get; }

    public int SliceCount { get; } = 1;

    /// <summary>Brings the data, whole or already cut to the wanted slices, into the order [slice, angle, detector].</summary>
    public ShapedArray ArrangeData(ShapedArray data) =>
        data.Shape.Length == 3 && data.Shape[SliceAxis] != AllSlices ? Sinograms(data, firstSlice: 0) : Arrange(data);

    /// <summary>The same for any array that is laid out as the whole data are. Others stay as they are.</summary>
    public ShapedArray Arrange(ShapedArray array) => array.Shape.Length switch
    {
        3 when array.Shape[SliceAxis] == AllSlices => Sinograms(array, FirstSlice),
        2 when _isTransposed => array.Transposed(),
        _ => array,
    };

    private static StackOrder GuessOrder(int[] shape, int? angleCount, Workshop workshop)
    {
        if (shape[0] != shape[1] && (angleCount == shape[0] || angleCount == shape[1]))
        {
            return angleCount == shape[0] ? StackOrder.Projections : StackOrder.Sinograms;
        }

        bool isProjections = shape[0] >= shape[1];
        workshop.Warn(
            WarningKind.StackGuessed,
            $"the stack is taken as {Math.Max(shape[0], shape[1])} angles of {Math.Min(shape[0], shape[1])} slices. " +
            $"If that is wrong, add {workshop.Names.With(Setting.Stack, isProjections ? "sinograms" : "projections")}.");
        return isProjections ? StackOrder.Projections : StackOrder.Sinograms;
    }

    private ShapedArray Sinograms(ShapedArray stack, int firstSlice)
    {
        int views = stack.Shape[1 - SliceAxis];
        int width = stack.Shape[2];

        // These are some of the stack's values, so no index here can overflow.
        double[] values = new double[SliceCount * views * width];
        for (int line = 0; line < SliceCount * views; line++)
        {
            int slice = firstSlice + line / views;
            int view = line % views;
            int source = SliceAxis == 0 ? slice * views + view : view * stack.Shape[1] + slice;
            stack.Values.Span.Slice(source * width, width).CopyTo(values.AsSpan(line * width));
        }

        return new([SliceCount, views, width], values);
    }
}
