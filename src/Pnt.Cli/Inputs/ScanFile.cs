namespace Pnt.Cli;

/// <summary>Where a Data Exchange or an NXtomo file keeps the parts of a scan. Each is known by its content.</summary>
internal sealed record ScanFile(ScanFile.Part Views)
{
    // NXtomo's image_key. Any other frame is invalid, or is for alignment.
    private const int ViewKey = 0, FlatKey = 1, DarkKey = 2;

    public Part? Flat { get; init; }

    public Part? Dark { get; init; }

    public Part? Angles { get; init; }

    public bool IsRadians => Angles?.Outline.Units?.Trim().StartsWith("rad", StringComparison.OrdinalIgnoreCase) == true;

    /// <summary>Null for any other file.</summary>
    public static ScanFile? Of(string path, InputFiles files)
    {
        if (!ArrayFile.CanReread(path))
        {
            return null;
        }

        Part? Find(string name) => ArrayFile.Outline($"{path}:{name}") is { } outline ? new($"{path}:{name}", outline) : null;
        if (Find("exchange/data") is { Outline.Shape.Length: 3 } data)
        {
            return new(data) { Flat = Find("exchange/data_white"), Dark = Find("exchange/data_dark"), Angles = Find("exchange/theta") };
        }

        foreach (ArrayEntry entry in ArrayFile.List(path).Where(entry => entry.Name.EndsWith("/image_key", StringComparison.Ordinal)))
        {
            string group = entry.Name[..entry.Name.LastIndexOf('/')], root = entry.Name.Split('/')[0];
            string sample = group.Split("/instrument")[0];
            if (Find($"{group}/data") is { Outline.Shape.Length: 3 } frames)
            {
                Part? angles = Find($"{sample}/sample/rotation_angle") ?? Find($"{group}/rotation_angle") ??
                    Find($"{root}/sample/rotation_angle");
                return OfKeys(frames, angles, files.Borrow(TomoFlags.Data, $"{path}:{entry.Name}", null).Values.ToArray());
            }
        }

        return null;
    }

    private static ScanFile OfKeys(Part frames, Part? angles, double[] keys)
    {
        if (keys.Length != frames.Outline.Shape[0])
        {
            throw new UsageException(
                $"{frames.Location}: it has {frames.Outline.Shape[0]} frames, but image_key has {keys.Length}. Mend the file.");
        }

        Part? Keyed(Part? part, int key) =>
            keys.Index().Where(entry => entry.Item == key).Select(entry => entry.Index).ToArray() is [_, ..] chosen && part is not null
                ? part with { Frames = chosen }
                : null;
        return new(
            Keyed(frames, ViewKey) ?? throw new UsageException($"{frames.Location}: image_key marks no frame as a view. Check the file."))
        {
            Flat = Keyed(frames, FlatKey),
            Dark = Keyed(frames, DarkKey),
            Angles = angles?.Outline.Shape is [int count] && count == keys.Length ? Keyed(angles, ViewKey) : angles,
        };
    }

    /// <summary>A dataset, or some items of its first axis.</summary>
    public sealed record Part(string Location, ArrayOutline Outline, int[]? Frames = null)
    {
        /// <summary>Data Exchange's axes are theta:y:x unless the attribute says otherwise.</summary>
        public bool IsBySlices => Outline.Axes?.Split(':', ',') is [var first, _, _] && first.Trim() is "y" or "z";

        /// <summary>Whether x comes before y.</summary>
        public bool IsTransposed => Outline.Axes?.Split(':', ',') is [_, var second, _] && second.Trim() == "x";
    }
}
