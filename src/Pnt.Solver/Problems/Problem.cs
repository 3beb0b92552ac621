namespace Pnt.Solver;

/// <summary>A model with its data, as the command, C and Python pose it for an <see cref="Inversion"/>.</summary>
/// <param name="Model">The model of one frame.</param>
/// <param name="Data">All the data, as the model gives them.</param>
/// <param name="DataLayout">How the data split into frames.</param>
/// <param name="SolutionLayout">How the solution does.</param>
internal sealed record Problem(LinearOperator Model, ReadOnlyMemory<double> Data, FrameLayout DataLayout, FrameLayout SolutionLayout)
{
    /// <summary>8 or 16 if the data stand for unsigned integers of that depth; otherwise 0.</summary>
    public int IntegerDepth { get; init; }

    /// <summary>Whether the solution is in the data's unit, as a deblurred picture is.</summary>
    public bool KeepsUnit => Model.Traits.PsfGain is not null;

    /// <summary>Whether its default is the automatic prior, and not the smooth one.</summary>
    public bool IsAutomatic { get; init; }

    /// <summary>The name of a PSF with the numbers that were learned for it.</summary>
    public string? LearnedPsf { get; init; }

    /// <summary>For a scan, the detector index of its axis, and whether that was found from the data.</summary>
    public (double Index, bool IsFound)? Center { get; init; }

    /// <summary>Brings an array that is laid out as the user's data into the order of <see cref="Data"/>.</summary>
    public Func<ShapedArray, ShapedArray> Arrange { get; init; } = array => array;

    /// <summary>Makes <see cref="Data"/> of other data from the user, of the same shape. Null if they serve as they are.</summary>
    public Func<ShapedArray, ReadOnlyMemory<double>>? Convert { get; init; }

    /// <summary>If it has these, <see cref="Data"/> is empty, and it is solved by a <see cref="SlabRun"/>.</summary>
    public Slabs? Slabs { get; init; }

    /// <summary>Those of one frame, of which a rank's share of a cone has only some.</summary>
    public long UnknownCount => Model.Traits.Share is null ? Model.Columns : SolutionLayout.Length;

    /// <summary>If it has these, <see cref="Model"/> is one of their models.</summary>
    public FrameParts? Parts { get; init; }

    /// <summary>The spacing that the data's calibration gives, in pixels. It is used unless another is given.</summary>
    public double[]? Spacing { get; init; }

    /// <summary>The problem of any model, for one frame of data in any shape, or for a stack of frames along a first axis.</summary>
    public static Problem Of(LinearOperator model, ShapedArray data, int[]? grid, bool isColumnMajor, Vocabulary names)
    {
        bool isStack = data.Values.Length != model.Rows;
        if (isStack && (data.Shape is not [> 1 and int count, _, ..] || data.Values.Length / count != model.Rows))
        {
            throw new SettingException($"there are {data.Values.Length} data, but the model has {model.Rows} rows.");
        }

        ReadOnlySpan<int> ownShape = model.Layout.DataShape;
        int[] frame = ownShape.Length > 1 ? ownShape.ToArray() : FrameLayout.Squeeze(data.Shape.AsSpan(isStack ? 1 : 0));
        FrameLayout layout = new(frame) { StackLength = isStack ? data.Shape[0] : null, IsColumnMajor = isColumnMajor };
        return new(model, data.Values, layout, layout with { FrameShape = Plan.SolutionShape(model, grid, names) })
        {
            IntegerDepth = data.IntegerDepth,
        };
    }

    /// <summary>A cone that was read in shares is read whole if the options turn out to need a solver that cannot split it.</summary>
    public Problem SuitedTo(InversionOptions options)
    {
        if (Slabs is null || Model.Scan is not { IsCone: true } || SlabRun.SplitsCone(Model, options))
        {
            return this;
        }

        MemoryBudget.RequireSize(DataLayout.Length, SolutionLayout.Length);
        ReadOnlyMemory<double> data = Slabs.Read(0, DataLayout);
        Slabs.Finish?.Invoke();
        return this with { Data = data, Slabs = null };
    }

    /// <summary>For one that was posed with models of its own.</summary>
    public void DisposeModels() => Array.ForEach(Parts?.Models ?? [Model], model => model.Dispose());

    /// <summary>The options with this problem's layouts, and with the arrays once their shapes are found to match.</summary>
    public InversionOptions Complete(InversionOptions options, KnownArrays arrays, Action<InversionWarning>? listener = null)
    {
        Vocabulary names = options.Names;
        OptionChecks.RequireOneNoise(
            arrays.NoiseStd is not null, arrays.NoiseCovariance is not null, options.NoiseLevel is not null, names);
        ReadOnlyMemory<double> LikeData(Setting setting, ShapedArray? array) =>
            array is null ? default : Match(Arrange(array), DataLayout, "the data", setting, names);
        ReadOnlyMemory<double> LikeSolution(Setting setting, ShapedArray? array) =>
            array is null ? default : Match(array, SolutionLayout, "the solution", setting, names);

        ReadOnlyMemory<double> mask = LikeData(Setting.Mask, arrays.Mask), bad = LikeData(Setting.BadPixels, arrays.BadPixels);
        Masks.WarnIfReversed(mask.Span, bad.Span, names, listener);
        return options with
        {
            Layouts = (DataLayout, SolutionLayout),
            Parts = Parts,
            Spacing = options.Spacing ?? Spacing,
            RoundingStep = IntegerDepth > 0 ? 1 : options.RoundingStep,
            NoiseStd = LikeData(Setting.NoiseStd, arrays.NoiseStd),
            Mask = bad.IsEmpty ? mask : Masks.Without(mask.Span, bad.Span, names),
            Background = LikeData(Setting.Background, arrays.Background),
            PriorMean = LikeSolution(Setting.PriorMean, arrays.PriorMean),
            NoiseCovariance = arrays.NoiseCovariance is { } noise ? Square(noise, Model.Rows, "data", Setting.NoiseCov, names) : default,
            Prior = arrays.PriorMatrix is var (matrix, name)
                ? Prior.OfMatrix(Square(matrix, Model.Columns, "unknowns", Setting.Prior, names), name)
                : options.LeavesModelOpen && IsAutomatic ? Prior.Auto : options.Prior,
            Solver = options.Solver with { Truth = LikeSolution(Setting.Truth, arrays.Truth) },
        };
    }

    /// <summary>The values of a number, of the whole array, or of one picture or frame to serve for all.</summary>
    private static ReadOnlyMemory<double> Match(ShapedArray array, FrameLayout layout, string what, Setting setting, Vocabulary names)
    {
        int[] shape = FrameLayout.Squeeze(array.Shape);
        int[][] allowed = [layout.Shape, layout.PictureShape, layout.FrameShape];
        if (array.Shape.Length == 0 || allowed.Any(other => shape.SequenceEqual(FrameLayout.Squeeze(other))))
        {
            return array.Values;
        }

        // One of the two is flattened, in the solver's order.
        if (array.Values.Length == layout.FrameLength && (shape.Length == 1 || layout.IsLine))
        {
            if (!layout.IsColumnMajor)
            {
                return array.Values;
            }

            return layout.IsLine ? array.Transposed().Values : layout.InShownOrder(array.Values.Span);
        }

        throw names.Refuse(
            setting, $"its shape is {Wording.Shape(array.Shape)}, but that of {what} is {Wording.Shape(layout.Shape)}. Make them equal.");
    }

    private static ReadOnlyMemory<double> Square(ShapedArray matrix, int size, string what, Setting setting, Vocabulary names) =>
        matrix.Shape.SequenceEqual([size, size])
            ? matrix.Values
            : throw names.Refuse(
                setting, $"its shape is {Wording.Shape(matrix.Shape)}, but {size} {what} need a {size}×{size} covariance.");
}
