namespace Pnt.Solver;

/// <summary>
/// What each axis of a blurred array is, by the letters of ImageJ and OME: T for time, Z for depth, C for channels, Y and X. Red, green and
/// blue are a last axis S. Axes of length 1 do not count.
/// </summary>
internal sealed class BlurAxes
{
    public const int Colors = 3;

    private const string Letters = "TZCYXS";

    // An axis that is not known to be any of those. Its items are solved one by one, unless the PSF has a depth.
    private const char Unnamed = '?';

    private readonly int[] _given;
    private readonly List<(char Letter, int Length)> _axes;

    private BlurAxes(int[] given, IEnumerable<(char, int)> axes)
    {
        _given = given;
        _axes = [.. axes];
    }

    /// <summary>The number of channels or colours, or 1.</summary>
    public int Channels => ChannelAxis < 0 ? 1 : _axes[ChannelAxis].Length;

    /// <summary>The length of the axis that a PSF with a depth would blur, or null if there is none.</summary>
    public int? Depth => DepthAxis < 0 ? null : _axes[DepthAxis].Length;

    /// <summary>The letter of that axis.</summary>
    public char DepthLetter => _axes[DepthAxis].Letter;

    /// <summary>Whether that axis is only taken for depth because there is no other.</summary>
    public bool IsDepthMisnamed => DepthLetter is not ('Z' or Unnamed);

    private int ChannelAxis => _axes.FindIndex(axis => axis.Letter is 'C' or 'S');

    private int FirstOfPicture => _axes.FindIndex(axis => axis.Letter is 'Y' or 'X');

    private int DepthAxis => _axes.FindIndex(axis => axis.Letter == 'Z') is >= 0 and int named ? named
        : FirstOfPicture == 1 || (FirstOfPicture > 1 && _axes[FirstOfPicture - 1].Letter == Unnamed) ? FirstOfPicture - 1
        : -1;

    /// <summary>With no names, rows × columns × 3 is colour, as in NumPy and MATLAB, unless a PSF with a depth makes it a volume.</summary>
    public static BlurAxes Of(int[] shape, BlurSettings blur, bool isPsfDeep, Vocabulary names)
    {
        if (blur.AxisNames?.ToUpperInvariant() is { } letters)
        {
            return AreSound(letters, shape.Length)
                ? new(shape, letters.Zip(shape).Where(axis => axis.Second > 1 || axis.First is 'Y' or 'X' or 'Z'))
                : throw names.Refuse(
                    Setting.Axes,
                    $"the data are {Wording.Shape(shape)}. Give one of T, Z, C, Y and X for each axis, ending in YX or YXC, such as ZCYX.");
        }

        int[] squeezed = FrameLayout.Squeeze(shape);
        bool hasIdleAxes = shape is { Length: > 3 } or [_, _, 1] && squeezed.Length >= (isPsfDeep ? 3 : 1);
        int[] lengths = hasIdleAxes ? squeezed : shape;
        bool isColor = blur.Axes == AxisRoles.Color || (shape is [.., Colors] && lengths.Length >= (isPsfDeep ? 4 : 3));
        if (lengths.Length == 0 || (isColor && lengths is not [_, .., Colors]))
        {
            string need = isColor ? $"colour needs a last axis of {Colors}" : "a signal or an image is needed";
            throw names.Refuse(Setting.Data, $"its shape is {Wording.Shape(shape)}, but {need}.");
        }

        string last = isColor ? "YXS" : "YX";
        return new(shape, last.PadLeft(lengths.Length, Unnamed)[^lengths.Length..].Zip(lengths));
    }

    /// <summary>The frames, which are volumes or else pictures or signals.</summary>
    public FrameLayout Layout(bool isVolume)
    {
        int Product(int start, int end) => _axes[start..end].Aggregate(1, (product, axis) => checked(product * axis.Length));
        int[] picture = [.. _axes.Where(axis => axis.Letter is 'Y' or 'X').Select(axis => axis.Length)];
        int items = Product(0, FirstOfPicture) / (isVolume ? Depth!.Value : 1);
        FrameLayout layout = new(isVolume ? [Depth!.Value, .. picture] : picture)
        {
            StackLength = FirstOfPicture > (isVolume ? 1 : 0) ? items : null,
            Channels = Product(FirstOfPicture + picture.Length, _axes.Count),
            Interleaved = isVolume ? Product(DepthAxis + 1, FirstOfPicture) : 1,
        };
        return layout.Shape.SequenceEqual(_given) ? layout : layout with { GivenShape = _given };
    }

    /// <summary>The frames of a layout, from one on. Only their range along the first axis that parts frames is read.</summary>
    public ReadOnlyMemory<double> Read(BlurSource source, bool isVolume, int first, FrameLayout target)
    {
        FrameLayout layout = Layout(isVolume);
        int axis = Enumerable.Range(0, FirstOfPicture)
            .FirstOrDefault(index => _axes[index].Length > 1 && !(isVolume && index == DepthAxis), -1);
        if (axis < 0)
        {
            return layout.Select(source.Whole, [.. Enumerable.Range(first, target.Count)], target);
        }

        int perIndex = layout.Count / _axes[axis].Length, longBefore = _axes[..axis].Count(other => other.Length > 1);
        int given = _given.Index().Where(other => other.Item > 1).ElementAt(longBefore).Index;
        Interval range = Interval.Between(first / perIndex, (first + target.Count - 1) / perIndex + 1);
        ShapedArray part = source.Read(given, range);
        int skipped = part.Shape[given] == _given[given] ? 0 : range.Start * perIndex;
        BlurAxes cut = new(part.Shape, _axes.Select((other, index) => index == axis ? (other.Letter, part.Shape[given]) : other));
        return cut.Layout(isVolume).Select(part.Values, [.. Enumerable.Range(first - skipped, target.Count)], target);
    }

    /// <summary>The frames of each channel. Colours belong together, and are parted only if asked.</summary>
    public int[][] FramesByChannel(bool isVolume, bool partsColors)
    {
        // Frames count along the axes that are not blurred, in their order.
        (char Letter, int Length)[] apart =
            [.. _axes.Where((axis, index) => axis.Letter is not ('Y' or 'X') && !(isVolume && index == DepthAxis))];
        int channel = Array.FindIndex(apart, axis => axis.Letter is 'C' or 'S');
        int[] all = [.. Enumerable.Range(0, apart.Aggregate(1, (product, axis) => product * axis.Length))];
        if (channel < 0 || (_axes[^1] is ('C' or 'S', Colors) && !partsColors && channel == apart.Length - 1))
        {
            return [all];
        }

        int stride = apart[(channel + 1)..].Aggregate(1, (product, axis) => product * axis.Length);
        return [.. all.GroupBy(frame => frame / stride % apart[channel].Length).Select(frames => frames.ToArray())];
    }

    /// <summary>Whether names fit so many axes, and end in those of a picture or a signal with any channels.</summary>
    public static bool AreSound(string letters, int rank) => letters.Length == rank && letters.Distinct().Count(Letters.Contains) == rank &&
        letters.TrimStart('T', 'Z', 'C') is "YX" or "YXC" or "YXS" or "X" or "XC";
}
