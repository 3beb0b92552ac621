namespace Pnt.Solver;

/// <summary>Finds the PSF for each channel of the data: from a formula, or within the array that was given.</summary>
internal static class PsfSource
{
    /// <summary>
    /// A microscope's PSF makes a volume of a stack, and takes what it lacks from the calibration. Any other is learned, if need be, from
    /// the middle picture.
    /// </summary>
    public static PointSpread Named(string name, BlurSource image, BlurSettings blur, Workshop workshop)
    {
        Spec spec = Spec.Parse(name, NamedPsfs.Kinds);
        BlurAxes axes = BlurAxes.Of(image.Shape, blur, isPsfDeep: false, workshop.Names);
        bool isMicroscope = spec.Kind is "widefield" or "confocal";
        bool isVolume = isMicroscope && axes.Depth is not null && (!axes.IsDepthMisnamed || spec["step"] is not null);
        FrameLayout layout = axes.Layout(isVolume);
        foreach (var (key, microns) in new[] { ("pixel", blur.Voxel.X), ("step", blur.Voxel.Z) })
        {
            if (isMicroscope && spec[key] is null && microns is { } size)
            {
                name += $"{(name.Contains(':') ? ',' : ':')}{key}={Wording.Number(size, 6)}";
            }
        }

        double[] frame = PsfSearch.IsOpen(spec) ? axes.Read(image, isVolume, layout.MiddleFrame, layout.OfFrames(0, 1)).ToArray() : [];
        return PointSpread.Parse(name, layout.FrameShape, frame, workshop.Team);
    }

    /// <summary>One array for all channels, or one for each. A PSF's channels are averaged for grey data.</summary>
    public static ShapedArray[] Split(ShapedArray psf, int[] dataShape, BlurSettings blur, Workshop workshop)
    {
        if (blur.Axes == AxisRoles.AllBlurred)
        {
            return [psf];
        }

        BlurAxes data = BlurAxes.Of(dataShape, blur, isPsfDeep: psf.Shape.Length > 2, workshop.Names);
        int axis = ChannelAxisOf(psf.Shape, blur, data), count = axis < 0 ? 1 : psf.Shape[axis];
        if (count == 1)
        {
            return [psf];
        }

        int inner = psf.Shape[(axis + 1)..].Aggregate(1, (product, length) => product * length);
        ShapedArray Channel(int channel) => new(
            [.. psf.Shape[..axis], .. psf.Shape[(axis + 1)..]],
            Enumerable.Range(0, psf.Values.Length / count).Select(i => psf.Values.Span[(i / inner * count + channel) * inner + i % inner])
                .ToArray());
        ShapedArray[] channels = [.. Enumerable.Range(0, count).Select(Channel)];
        string quote = workshop.Names.Quote(Setting.Psf);
        if (channels.All(channel => channel.Values.Span.SequenceEqual(channels[0].Values.Span)))
        {
            return [channels[0]];
        }

        if (count == data.Channels)
        {
            if (axis == 0 && psf.Shape.Length == 3 && data.Depth == count)
            {
                workshop.Warn(
                    WarningKind.PsfChannels,
                    $"{quote}: its {count} planes are taken for the PSFs of the data's {count} channels. " +
                    $"If both are stacks in depth, add {workshop.Names.With(Setting.Axes, "ZYX")}.");
            }

            return channels;
        }

        if (data.Channels > 1)
        {
            throw workshop.Names.Refuse(Setting.Psf, $"it has {count} channels, but the data have {data.Channels}. Give one, or as many.");
        }

        workshop.Warn(WarningKind.PsfChannels, $"{quote}: it has {count} channels and the data have one, so they are averaged.");
        double[] mean =
            [.. Enumerable.Range(0, channels[0].Values.Length).Select(i => channels.Average(channel => channel.Values.Span[i]))];
        return [channels[0] with { Values = mean }];
    }

    /// <summary>ImageJ calls the planes of a plain stack channels, so a lone first axis is depth unless the data have as many.</summary>
    private static int ChannelAxisOf(int[] shape, BlurSettings blur, BlurAxes data)
    {
        if (blur.PsfAxisNames is { } letters && letters.Length == shape.Length)
        {
            return letters == "CYX" && shape[0] != data.Channels ? -1 : letters.IndexOfAny(['C', 'S']);
        }

        // With three axes it has channels only if the data leave no room for a depth.
        bool hasSpareAxis = data.Channels > 1 && shape.Length == (data.Depth is null || data.IsDepthMisnamed ? 3 : 4);
        return !hasSpareAxis ? -1 : (shape[^1], data.Channels) is (BlurAxes.Colors, BlurAxes.Colors) ? shape.Length - 1
            : shape[0] == data.Channels ? 0
            : shape[^1] == data.Channels ? shape.Length - 1
            : -1;
    }
}
