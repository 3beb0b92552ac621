namespace Pnt.Solver;

/// <summary>How an array splits into frames that are solved one by one: along a leading stack axis and a trailing colour axis.</summary>
internal sealed record FrameLayout(int[] FrameShape)
{
    private static readonly string[] ColorNames = ["red", "green", "blue"];

    public int? StackLength { get; init; }

    /// <summary>The index, in the user's own stack, of the first picture here.</summary>
    public int FirstFrame { get; init; }

    public int Channels { get; init; } = 1;

    /// <summary>
    /// How many frames have their planes in turn, as the channels of a hyperstack do when they lie between its depth and its rows.
    /// </summary>
    public int Interleaved { get; init; } = 1;

    /// <summary>The user's own shape, if that has several axes for the stack, or some of length 1.</summary>
    public int[]? GivenShape { get; init; }

    /// <summary>For some of another layout's frames, what that calls each.</summary>
    public Func<int, string>? Naming { get; init; }

    /// <summary>Takes the place of the middle frame.</summary>
    public int? ChosenFrame { get; init; }

    /// <summary>Whether the solver sees a frame flattened by columns.</summary>
    public bool IsColumnMajor { get; init; }

    public bool IsColor => Channels == ColorNames.Length;

    public int Count => (StackLength ?? 1) * Channels;

    /// <summary>The fewest frames that lie together, with no other frame's values among theirs. Such a group is an item.</summary>
    public int FramesPerItem => Interleaved * Channels;

    /// <summary>The frame that speaks for all when a choice is made: the middle of a stack, and the green of a picture.</summary>
    public int MiddleFrame => ChosenFrame ?? Count / 2;

    public int FrameLength
    {
        get
        {
            int length = 1;
            foreach (int axis in FrameShape)
            {
                length = checked(length * axis);
            }

            return length;
        }
    }

    /// <summary>The values of all frames, which can be more than an array holds.</summary>
    public long Length
    {
        get
        {
            long length = Count;
            foreach (int axis in FrameShape)
            {
                length *= axis;
            }

            return length;
        }
    }

    /// <summary>The shape of one item of the stack, with its channels.</summary>
    public int[] PictureShape => Channels > 1 ? [.. FrameShape, Channels] : FrameShape;

    public int[] Shape => GivenShape ?? (StackLength is { } length ? [length, .. PictureShape] : PictureShape);

    /// <summary>A frame's shape as the solver stores it.</summary>
    public int[] SolverShape => IsColumnMajor ? [.. Enumerable.Reverse(FrameShape)] : FrameShape;

    public bool IsLine => Squeeze(FrameShape).Length == 1;

    /// <summary>Whether a frame must be gathered, and cannot be used where it lies.</summary>
    public bool IsScattered => Channels > 1 || IsColumnMajor || Interleaved > 1;

    /// <summary>A shape without its axes of length 1, so that a row, a column and a plain vector are the same.</summary>
    public static int[] Squeeze(ReadOnlySpan<int> shape) =>
        Array.FindAll(shape.ToArray(), length => length != 1) is { Length: > 0 } axes ? axes : [1];

    /// <summary>Empty if there is only one frame.</summary>
    public string Name(int frame)
    {
        if (Naming is not null)
        {
            return Naming(frame);
        }

        int channel = frame % Channels;
        string? picture = StackLength is null ? null : $"frame {FirstFrame + frame / Channels}";
        string? color = IsColor ? ColorNames[channel] : Channels > 1 ? $"channel {channel}" : null;
        return string.Join(", ", new[] { picture, color }.OfType<string>());
    }

    /// <summary>Whether this many values are one for all, or those of a frame, of a picture or of the whole.</summary>
    public bool Suits(int length) => length == 1 || length == FrameLength || length == (long)FrameLength * Channels || length == Length;

    /// <summary>Copies one frame, in the solver's order, out of any values that suit.</summary>
    public void Gather(ReadOnlySpan<double> values, int frame, Span<double> target)
    {
        if (values.Length == 1)
        {
            target.Fill(values[0]);
            return;
        }

        if (!IsScattered)
        {
            values.Slice(Start(values.Length, frame), target.Length).CopyTo(target);
            return;
        }

        int stride = StrideIn(values.Length);
        bool isWhole = values.Length == Length;
        ReadOnlySpan<double> source = values[Start(values.Length, frame)..];
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = source[stride * ShownIndex(i, isWhole)];
        }
    }

    /// <summary>The reverse of <see cref="Gather"/>.</summary>
    public void Scatter(ReadOnlySpan<double> values, int frame, Span<double> whole)
    {
        int stride = StrideIn(whole.Length);
        bool isWhole = whole.Length == Length;
        Span<double> target = whole[Start(whole.Length, frame)..];
        for (int i = 0; i < values.Length; i++)
        {
            target[stride * ShownIndex(i, isWhole)] = values[i];
        }
    }

    /// <summary>
    /// Some frames, in rising order, out of the values of a picture or of the whole, and laid out as another layout says. They are copied
    /// only if they must be. The values of one frame serve for all, and stay as they are.
    /// </summary>
    public ReadOnlyMemory<double> Select(ReadOnlyMemory<double> values, int[] frames, FrameLayout target)
    {
        bool isRun = frames[^1] - frames[0] == frames.Length - 1 && frames[0] % FramesPerItem == 0;
        return values.Length <= FrameLength ? values
            : isRun && values.Length == Length && (target.Channels, target.Interleaved) == (Channels, Interleaved)
                ? values.Slice(frames[0] * FrameLength, frames.Length * FrameLength)
            : Copy(values.Span, frames, target);
    }

    /// <summary>The same as a copy. The order within each frame is kept.</summary>
    public double[] Copy(ReadOnlySpan<double> values, int[] frames, FrameLayout target)
    {
        double[] copy = HugePages.Array<double>(checked((int)target.Length)), one = new double[target.FramesPerItem > 1 ? FrameLength : 0];
        FrameLayout from = this with { IsColumnMajor = false }, to = target with { IsColumnMajor = false };
        foreach (var (index, frame) in frames.Index())
        {
            from.Gather(values, frame, one.Length > 0 ? one : copy.AsSpan(index * FrameLength, FrameLength));
            to.Scatter(one, index, copy);
        }

        return copy;
    }

    /// <summary>The layout of some of the frames as a stack of their own, with so many channels to a picture.</summary>
    public FrameLayout OfFrames(int first, int count, int channels = 1) => new(FrameShape)
    {
        StackLength = StackLength is not null || count > channels ? count / channels : null,
        FirstFrame = FirstFrame + first / Channels,
        Channels = channels,
        IsColumnMajor = IsColumnMajor,
    };

    /// <summary>Where a frame begins among this many values. If they are those of one frame or picture, they serve for all.</summary>
    public int Start(int length, int frame)
    {
        int frameLength = FrameLength;
        if (length == frameLength)
        {
            return 0;
        }

        int pictureLength = frameLength * Channels;
        int picture = frame / Channels % (length / pictureLength), turn = picture % Interleaved;
        return (picture - turn) * pictureLength + turn * (pictureLength / FrameShape[0]) + frame % Channels;
    }

    /// <summary>Where in the whole lies the value that the solver has at an index of a frame.</summary>
    public int IndexOf(int frame, int index) => Start((int)Length, frame) + Channels * ShownIndex(index, isWhole: true);

    /// <summary>How far apart a frame's values lie among this many.</summary>
    public int StrideIn(int length) => length == FrameLength ? 1 : Channels;

    /// <summary>A copy of one frame, in the solver's order.</summary>
    public double[] Extract(ReadOnlySpan<double> values, int frame)
    {
        double[] extracted = new double[FrameLength];
        Gather(values, frame, extracted);
        return extracted;
    }

    /// <summary>A copy of a frame that is in the solver's order, in row-major order.</summary>
    public double[] InShownOrder(ReadOnlySpan<double> frame)
    {
        double[] shown = new double[frame.Length];
        Scatter(frame, 0, shown);
        return shown;
    }

    /// <summary>How far from its frame's start lies the value that the solver has at an index, in the whole or in one picture.</summary>
    private int ShownIndex(int index, bool isWhole) => IsColumnMajor ? TransposedIndex(index)
        : isWhole && Interleaved > 1 ? index + (Interleaved - 1) * (index - index % (FrameShape[1] * FrameShape[2]))
        : index;

    private int TransposedIndex(int index)
    {
        int shown = 0;
        foreach (int length in FrameShape)
        {
            shown = shown * length + index % length;
            index /= length;
        }

        return shown;
    }
}
