namespace Pnt.Solver;

/// <summary>Which axis of a scan's array runs over the slices, and which of them are wanted. It needs only the array's shape.</summary>
internal sealed class ScanStack
{
    private readonly bool _isTransposed;
    private readonly bool _isCone;
    private readonly int[] _shape;

    public ScanStack(int[] shape, ScanSettings scan, Workshop workshop)
    {
        Vocabulary names = workshop.Names;
        _shape = shape;
        _isTransposed = scan.IsTransposed;
        _isCone = scan.Beam == Beam.Cone;
        if (shape.Length is not (2 or 3) || (shape.Length == 3 ? scan.IsTransposed : scan.Slices is not null))
        {
            throw names.Refuse(
                Setting.Data,
                $"its shape is {Wording.Shape(shape)}. Give an array [angle, detector], or a stack of them; " +
                $"{names[Setting.Transpose]} is for the first, and {names[Setting.Slices]} for the second.");
        }

        if (shape.Length == 2 && (_isCone || scan.IsHorizontal))
        {
            throw names.Refuse(
                _isCone ? Setting.Geometry : Setting.Axis,
                $"it needs whole views, as [angle, row, detector], but the data are {Wording.Shape(shape)}.");
        }

        if (scan is { IsHorizontal: true, Order: StackOrder.Sinograms })
        {
            throw names.Refuse(Setting.Axis, "it is for views, and the data are sinograms. Leave it out.");
        }

        if (shape.Length == 2)
        {
            return;
        }

        SliceAxis = scan.IsHorizontal
            ? 2
            : (int)(scan.Order ?? (_isCone ? StackOrder.Projections : GuessOrder(shape, scan.Angles.Count, workshop)));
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

    /// <summary>For a cone, these are the detector's rows.</summary>
    public int SliceCount { get; } = 1;

    public int Views => _shape[_shape.Length == 2 ? (_isTransposed ? 1 : 0) : SliceAxis == 0 ? 1 : 0];

    public int Detectors => _shape[_shape.Length == 2 ? (_isTransposed ? 0 : 1) : SliceAxis == 2 ? 1 : 2];

    /// <summary>
    /// Brings some of the wanted slices into the order [slice, angle, detector], or for a cone [angle, row, detector]. The data are whole,
    /// or already cut to those slices.
    /// </summary>
    public ShapedArray ArrangeData(ShapedArray data, int first, int count) => data.Shape.Length == 3
        ? Reordered(data, data.Shape[SliceAxis] == AllSlices ? FirstSlice + first : 0, count)
        : Arrange(data);

    /// <summary>The same for all the wanted slices of any array that is laid out as the whole data are. Others stay as they are.</summary>
    public ShapedArray Arrange(ShapedArray array) => array.Shape.Length switch
    {
        3 when array.Shape[SliceAxis] == AllSlices => Reordered(array, FirstSlice, SliceCount),
        2 when _isTransposed => array.Transposed(),
        _ => array,
    };

    private static StackOrder GuessOrder(int[] shape, int? angleCount, Workshop workshop)
    {
        if (angleCount is { } count && count != shape[0] && count != shape[1])
        {
            throw workshop.Names.Refuse(
                Setting.Angles,
                $"it has {count} angles, but the stack is {Wording.Shape(shape)}, which is {shape[0]} views as [angle, slice, detector]. " +
                "Give one angle for each view, and none for flats and darks.");
        }

        if (shape[0] != shape[1] && angleCount is not null)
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

    private ShapedArray Reordered(ShapedArray stack, int firstSlice, int count)
    {
        int[] shape = stack.Shape, strides = [shape[1] * shape[2], shape[2], 1];
        int viewAxis = SliceAxis == 0 ? 1 : 0, detectorAxis = SliceAxis == 2 ? 1 : 2, views = shape[viewAxis], width = shape[detectorAxis];
        if (count == shape[SliceAxis] && SliceAxis == (_isCone ? 1 : 0))
        {
            return stack;
        }

        // These are some of the stack's values, so no index here can overflow.
        double[] values = HugePages.Array<double>(count * views * width);
        ReadOnlySpan<double> source = stack.Values.Span;
        for (int line = 0; line < count * views; line++)
        {
            var (slice, view) = _isCone ? (line % count, line / count) : (line / views, line % views);
            int start = (firstSlice + slice) * strides[SliceAxis] + view * strides[viewAxis], stride = strides[detectorAxis];
            for (int j = 0; j < width; j++)
            {
                values[line * width + j] = source[start + j * stride];
            }
        }

        return new(_isCone ? [views, count, width] : [count, views, width], values);
    }
}
