using System.Numerics.Tensors;

namespace Pnt.Cli;

/// <summary>How an array splits into frames that are solved one by one: along a leading stack axis and a trailing colour axis.</summary>
internal sealed record FrameLayout(int[] FrameShape)
{
    private static readonly string[] ChannelNames = ["red", "green", "blue"];

    public int? StackLength { get; init; }

    /// <summary>The index, in the user's file, of the stack's first frame.</summary>
    public int FirstFrame { get; init; }

    /// <summary>What the data went through after reading, for files that are laid out like theirs.</summary>
    public Func<DenseArray, DenseArray>? Arrange { get; init; }

    public bool IsColor { get; init; }

    /// <summary>Whether the solver sees a frame flattened by columns.</summary>
    public bool IsColumnMajor { get; init; }

    public int FrameLength => FrameShape.Aggregate(1, (product, length) => product * length);

    /// <summary>A frame's shape as the solver stores it.</summary>
    public int[] SolverShape => IsColumnMajor ? [.. FrameShape.Reverse()] : FrameShape;

    public bool IsLine => Squeeze(FrameShape).Length == 1;

    public int Count => (StackLength ?? 1) * Channels;

    public int[] Shape =>
        [.. StackLength is { } length ? [length] : Array.Empty<int>(), .. FrameShape, .. IsColor ? [3] : Array.Empty<int>()];

    private int Channels => IsColor ? 3 : 1;

    /// <summary>A shape without its axes of length 1, so that a row, a column and a plain vector are the same.</summary>
    public static int[] Squeeze(ReadOnlySpan<int> shape) =>
        Array.FindAll(shape.ToArray(), length => length != 1) is { Length: > 0 } axes ? axes : [1];

    public string Name(int frame) => string.Join(", ", new[]
    {
        StackLength is null ? null : $"frame {FirstFrame + frame / Channels}", IsColor ? ChannelNames[frame % Channels] : null,
    }.OfType<string>());

    /// <summary>One frame of a whole array, in the solver's order.</summary>
    public ReadOnlyMemory<double> Extract(ReadOnlyMemory<double> whole, int frame)
    {
        int length = FrameLength;
        ReadOnlyMemory<double> values = whole.Slice(frame / Channels * length * Channels, length * Channels);
        if (IsColor)
        {
            ReadOnlySpan<double> pixels = values.Span;
            double[] channel = new double[length];
            for (int i = 0; i < length; i++)
            {
                channel[i] = pixels[3 * i + frame % 3];
            }

            values = channel;
        }

        return IsColumnMajor ? new DenseArray(FrameShape, values).Transpose().Values : values;
    }

    /// <summary>A frame in the solver's order, put back in row-major order.</summary>
    public ReadOnlyMemory<double> InShownOrder(ReadOnlyMemory<double> values) =>
        IsColumnMajor ? new DenseArray(SolverShape, values).Transpose().Values : values;

    /// <summary>The inverse of <see cref="Extract"/>.</summary>
    public void Insert(ReadOnlyMemory<double> values, Span<double> whole, int frame)
    {
        ReadOnlySpan<double> ordered = InShownOrder(values).Span;
        Span<double> target = whole[(frame / Channels * ordered.Length * Channels + frame % Channels)..];
        for (int i = 0, stride = Channels; i < ordered.Length; i++)
        {
            target[stride * i] = ordered[i];
        }
    }

    public Func<int, ReadOnlyMemory<double>> ReadFiniteAlike(Session session, Flag flag, string what)
    {
        var frames = ReadAlike(session, flag, what);
        return Enumerable.Range(0, Count).All(frame => TensorPrimitives.IsFiniteAll(frames(frame).Span))
            ? frames
            : throw session.Arguments.Refuse(flag, "it has NaN or infinite values. Replace them.");
    }

    /// <summary>Reads a file with a value for each element: of the whole array, or of one frame to serve for all.</summary>
    public Func<int, ReadOnlyMemory<double>> ReadAlike(Session session, Flag flag, string what)
    {
        DenseArray array = session.ReadDense(flag);
        array = IsColor ? array : Grey.Of(array);
        array = Arrange?.Invoke(array) ?? array;
        int[] shape = Squeeze(array.Shape);
        if (shape.SequenceEqual(Squeeze(Shape)))
        {
            return frame => Extract(array.Values, frame);
        }

        if (shape.SequenceEqual(Squeeze(FrameShape)) || (shape.Length == 1 && shape[0] == FrameLength))
        {
            return _ => array.Values;
        }

        if (IsLine && array.Values.Length == FrameLength)
        {
            ReadOnlyMemory<double> flattened = IsColumnMajor ? array.Transpose().Values : array.Values;
            return _ => flattened;
        }

        throw session.Arguments.Refuse(
            flag,
            $"its shape is {Shapes.Describe(array.Shape)}, but that of {what} is {Shapes.Describe(Shape)}. Make them equal.");
    }
}
