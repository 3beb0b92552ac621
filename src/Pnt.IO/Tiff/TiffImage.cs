namespace Pnt.IO;

/// <summary>Makes an array of a stack: upright, with its colours looked up, and with its values as they are meant.</summary>
internal sealed class TiffImage
{
    // Fax coding can shrink a blank page this much; no other can.
    private const double MostPixelsPerByte = 1e5;

    // Orientations from this one on swap rows and columns.
    private const int FirstTurned = 5;

    private readonly TiffStack _stack;
    private readonly TiffDirectory _first;
    private readonly TiffPage _page;
    private readonly int _orientation;
    private readonly bool _isPicture;
    private readonly bool _hasPalette;
    private readonly string? _axes;

    public TiffImage(TiffStack stack)
    {
        _stack = stack;
        _first = stack.Pages[0];
        _page = TiffPage.Of(_first);
        _orientation = _first.Integer(Tag.Orientation, 1) is > 1 and <= 8 and int known ? known : 1;
        int[]? saved = _orientation < FirstTurned ? stack.SavedShape : null;

        // ImageJ's colour map is only a way to show the values.
        _hasPalette = _page is { Photometric: TiffPage.Palette, Samples: 1 } && stack.Metadata.Dialect == TiffDialect.Plain;

        // tifffile stores a stack of three or four frames as colour planes, and says so only by the shape.
        bool isRgb = _page.Photometric == TiffPage.Rgb && !(saved is not null && _page.IsPlanar);
        _isPicture = _hasPalette || (isRgb ? _page.Samples == Channels.Color + (HasAlpha ? 1 : 0) : _page.Samples == 2 && HasAlpha);
        int samples = _isPicture ? (isRgb || _hasPalette ? Channels.Color : 1) : _page.Samples;
        bool isPlanar = _page.IsPlanar && !_isPicture;
        (char Letter, int Length)[] own =
        [
            .. Axis('C', isPlanar ? samples : 1),
            .. Axis('Z', _page.Depth),
            ('Y', _orientation < FirstTurned ? _page.Height : _page.Width),
            ('X', _orientation < FirstTurned ? _page.Width : _page.Height),
            .. Axis(_isPicture ? 'S' : 'C', isPlanar ? 1 : samples),
        ];
        if (saved is not null && !_hasPalette && (!_isPicture || samples == _page.Samples))
        {
            Shape = saved;
            _axes = stack.Metadata.Axes ??
                (!isPlanar && saved.Length == own.Length ? string.Concat(own.Select(axis => axis.Letter)) : null);
        }
        else
        {
            Shape = [.. stack.Shape.Where(length => length > 1), .. own.Select(axis => axis.Length)];
            _axes = stack.Axes is null ? null : stack.Axes + string.Concat(own.Select(axis => axis.Letter));
        }
    }

    public int[] Shape { get; }

    /// <summary>Whether it is grey pages, as they are stored. A part of it can then be read without the rest.</summary>
    public bool IsPlainStack =>
        Shape.Length >= 2 && _page.StoredShape.SequenceEqual([1, 1, Shape[^2], Shape[^1], 1]) && _orientation == 1 && !_hasPalette;

    private double PageCount => Shapes.Count(_stack.Shape);

    /// <summary>
    /// Only what is marked as transparency is taken for it, and only in the kinds of image that have any. tifffile marks every fourth band.
    /// </summary>
    private bool HasAlpha => _stack.SavedShape is null
        ? _page.Type.IntegerDepth > 0 && _first.Numbers(Tag.ExtraSamples) is [] or [1 or 2] && _page.Samples is 2 or 4
        : _page.Type.IntegerDepth == 8 && _first.Numbers(Tag.ExtraSamples) is [1 or 2];

    public DenseArray Read(Source source)
    {
        _page.RequireReadable();
        double? noData = NumberText.TryParse(_first.Text(Tag.GdalNoData), out double mark) ? mark : null;
        if (PageCount * _page.Length > MostPixelsPerByte * source.Stream.Length)
        {
            throw Faults.Truncated($"it claims {Shapes.Describe(Shape)} pixels in {source.Stream.Length:N0} bytes");
        }

        source.IsCut = IsPlainStack && source.Options.Part is not null;
        int[] shape = source.IsCut ? source.Options.Part!.Value.Cut(Shape) : Shape;
        int count = source.Options.Admit(
            source.IsCut ? Shapes.Count(shape) : PageCount * _page.Length, $"an array of {Shapes.Describe(shape)} values");
        double[] values = PageCount > _stack.Pages.Length
            ? ReadContiguous(source, count)
            : ReadPages(source, count, filler: noData is null ? 0 : double.NaN);
        for (int start = 0, length = (int)_page.Length; start < values.Length && !IsPlainStack; start += length)
        {
            Arrange(values.AsMemory(start, length));
        }

        Calibrate(values, _page.Type is { Kind: 'f', Size: sizeof(float) } ? (float?)noData : noData);
        int depth = _stack.Curve.Length > 0 ? 0 : _page.Type.IntegerDepth;
        bool isColor = _isPicture && (_hasPalette || _page.Samples >= Channels.Color) && Shape[^1] == Channels.Color;
        bool dropsAlpha = _isPicture && _page.Samples != Channels.Color;
        DenseArray array = _hasPalette ? new(Shape, LookUp(values, source.Options)) { IntegerDepth = 8, IsColor = true }
            : dropsAlpha ? Channels.WithoutAlpha(isColor ? Shape[..^1] : Shape, _page.Samples, values, depth)
            : new(shape, values) { IntegerDepth = depth, IsColor = isColor };
        Calibration sizes = _stack.Metadata.Calibration;
        string? axes = isColor ? _axes?[..^1] + "S" : _axes?.Replace('S', 'C');
        array.Notes = [.. array.Notes, .. _stack.Notes, .. Notes()];
        array.Metadata = _stack.Metadata with
        {
            Axes = axes?.Distinct().Count() == Shape.Length ? axes : null,
            Calibration = _orientation < FirstTurned ? sizes : sizes with { X = sizes.Y, Y = sizes.X },
        };
        return array;
    }

    private static (char, int)[] Axis(char letter, int length) => length > 1 ? [(letter, length)] : [];

    private IEnumerable<string> Notes()
    {
        if (_page.Photometric == TiffPage.WhiteAtZero)
        {
            yield return "its values are as stored, although it shows 0 as white.";
        }

        if (_orientation > 1)
        {
            yield return "it is turned upright by its Orientation tag, as viewers show it.";
        }

        if (_first.Text(Tag.GdalMetadata).Contains("role=\"scale\"", StringComparison.Ordinal))
        {
            yield return "its values are as stored, without GDAL's scale and offset. gdal_translate -unscale applies those.";
        }
    }

    /// <summary>ImageJ and tifffile may give a stack a single directory, with all the images one after another.</summary>
    private double[] ReadContiguous(Source source, int count)
    {
        bool isRaw = _first.Integer(Tag.Compression, TiffCodecs.None) == TiffCodecs.None && _page.Bits % 8 == 0;
        if (_stack.Pages.Length > 1 || !isRaw || _first.Numbers(Tag.StripOffsets) is not [double start, ..])
        {
            throw Faults.Truncated($"it describes {PageCount} images, but has {_stack.Pages.Length}");
        }

        NumberType type = _page.Type with { IsBigEndian = _first.IsBigEndian };
        source.Stream.MoveTo(start, PageCount * _page.Length * type.Size);
        return source.IsCut ? RawValues.Read(source.Stream, type, Shape, source.Options) : type.ReadDoubles(source.Stream, count);
    }

    private double[] ReadPages(Source source, int count, double filler)
    {
        // A part of a plain stack is some of its pages, or a range of each one's rows or columns.
        int[] pages = source.IsCut ? [1, .. Shape[..^2]] : [_stack.Pages.Length];
        Box? part = source.IsCut ? source.Options.Part!.Value.BoxIn(Shape) : null;
        Box chosen = part is null ? Box.Whole(pages) : new([0, .. part.Start[..^2]], [1, .. part.Shape[..^2]]);
        Box wanted = part is null ? Box.Whole(_page.StoredShape) : new([0, 0, .. part.Start[^2..], 0], [1, 1, .. part.Shape[^2..], 1]);
        double[] values = HugePages.Array<double>(count);
        TiffPixels pixels = new(source, _page);
        int start = 0, length = (int)Shapes.Count(wanted.Shape);
        foreach (Box page in chosen.Tiles([.. pages.Select(_ => 1)]).Take(count / Math.Max(length, 1)))
        {
            int index = page.Start.Zip(pages).Aggregate(0, (before, axis) => before * axis.Second + axis.First);
            if (TiffPage.Of(_stack.Pages[index]) != _page)
            {
                throw Faults.Damaged($"plane {index} differs from the first in size or type");
            }

            pixels.Read(_stack.Pages[index], wanted, values.AsSpan(start, length), filler);
            start += length;
        }

        return values;
    }

    /// <summary>Interleaves a picture's planes, and turns the page upright.</summary>
    private void Arrange(Memory<double> values)
    {
        if (_isPicture && _page.IsPlanar)
        {
            Shapes.ReverseAxes(values, [_page.Samples, values.Length / _page.Samples]).CopyTo(values);
        }

        if (_orientation == 1)
        {
            return;
        }

        int samples = _page.IsPlanar && !_isPicture ? 1 : _page.Samples, height = _page.Height, width = _page.Width;
        bool flipsColumns = _orientation is 2 or 3 or 7 or 8, flipsRows = _orientation is 3 or 4 or 6 or 7;
        for (int start = 0, length = height * width * samples; start < values.Length; start += length)
        {
            Span<double> target = values.Span.Slice(start, length);
            ReadOnlySpan<double> stored = target.ToArray();
            for (int pixel = 0; pixel < height * width; pixel++)
            {
                int row = flipsRows ? height - 1 - pixel / width : pixel / width;
                int column = flipsColumns ? width - 1 - pixel % width : pixel % width;
                int place = _orientation < FirstTurned ? row * width + column : column * height + row;
                stored.Slice(pixel * samples, samples).CopyTo(target[(place * samples)..]);
            }
        }
    }

    private void Calibrate(Span<double> values, double? noData)
    {
        double[] curve = _stack.Curve;
        if (_hasPalette || (noData is null && curve.Length == 0))
        {
            return;
        }

        for (int i = 0; i < values.Length; i++)
        {
            double value = curve.Length > 0 ? curve[^1] : values[i];
            for (int power = curve.Length - 2; power >= 0; power--)
            {
                value = value * values[i] + curve[power];
            }

            values[i] = values[i] == noData ? double.NaN : value;
        }
    }

    /// <summary>The map should have 16 bits, but some programs write 8.</summary>
    private double[] LookUp(double[] indices, ReadOptions options)
    {
        double[] map = _first.Numbers(Tag.ColorMap), colors = new double[options.Admit(Shape)];
        int count = map.Length / Channels.Color, shift = map.Any(level => level > byte.MaxValue) ? 8 : 0;
        for (int i = 0; i < colors.Length; i++)
        {
            colors[i] = indices[i / Channels.Color] is >= 0 and double index && index < count
                ? (int)map[i % Channels.Color * count + (int)index] >> shift
                : throw Faults.Damaged("a pixel has no entry in its colour map");
        }

        return colors;
    }
}
