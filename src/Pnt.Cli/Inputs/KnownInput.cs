namespace Pnt.Cli;

/// <summary>The flags that say what is known of the noise, the prior and the truth.</summary>
internal static class KnownInput
{
    public static InversionOptions Read(Intake intake, Job job, SolverOptions solver)
    {
        Arguments arguments = intake.Arguments;
        bool isPriorSpec = arguments.Has(CommonFlags.Prior) && intake.IsSpec(CommonFlags.Prior, Prior.Kinds);

        // A method that is named keeps the Gaussian model, even if it is the default one.
        Prior? implied = !arguments.Has(CommonFlags.Prior) && arguments.Has(CommonFlags.Method) ? Prior.Smooth : null;
        InversionOptions options = new()
        {
            // A demo's --noise-level is the noise to generate.
            NoiseLevel = job.Demo is null ? arguments.Share(CommonFlags.NoiseLevel) : null,
            Prior = isPriorSpec ? intake.Names.Blame(Setting.Prior, () => Prior.Parse(arguments.Required(CommonFlags.Prior))) : implied,
            FitsPriorMean = "auto".Equals(arguments[CommonFlags.PriorMean], StringComparison.OrdinalIgnoreCase),
            Spacing = arguments.List(CommonFlags.Spacing, value => value > 0, "a positive number, or one for each axis, such as 2.5,1,1"),
            Noise = arguments[CommonFlags.Noise] is { } law ? intake.Names.Blame(Setting.Noise, () => NoiseLaw.Parse(law)) : null,
            Bounds = arguments[CommonFlags.Bounds] is { } bounds
                ? intake.Names.Blame(Setting.Bounds, () => BoundsText.Parse(bounds))
                : null,
            SetsOutliersAside = arguments.Choice(CommonFlags.Outliers, ("on", true), ("off", false)),
            ModelsRings = arguments.Choice(TomoFlags.Rings, ("on", true), ("off", false)),
            Solver = solver,
            Names = intake.Names,
            Communicator = intake.Workshop.Ranks,
        };
        options = job.Problem.Complete(options, ReadArrays(intake, job.Problem, options), intake.Workshop.Listener);
        if (job.Problem.Spacing is { } spacing && !arguments.Has(CommonFlags.Spacing))
        {
            intake.Files.Note($"{job.Title}: its calibration gives {CommonFlags.Spacing} {string.Join(',', spacing)}, in pixels.");
        }

        MemoryBudget memory = intake.Workshop.Memory;
        memory.Spend(
            ScanPlan.Suits(options, job.Problem.Model) ? 0 : job.Problem.Model.NativeBytes * (job.Problem.Parts?.Models.Length ?? 1));
        options = options with { Budget = arguments.Has(CommonFlags.Memory) || intake.Workshop.Ranks.Count > 1 ? memory : null };

        // This is worth knowing before a long solve.
        if (FrameNoise.CountMissing(job.Problem.Data.Span, options) is > 0 and int missing)
        {
            intake.Workshop.Listener(WarningText.MissingData(missing, job.Problem.Data.Length, intake.Names));
        }

        return options;
    }

    private static KnownArrays ReadArrays(Intake intake, Problem problem, InversionOptions options)
    {
        Arguments arguments = intake.Arguments;
        ShapedArray Matrix(Flag flag) => InputFiles.Shaped(intake.Files.ReadDense(flag));
        ShapedArray? Picture(Flag flag) =>
            !arguments.Has(flag) ? null : problem.DataLayout.IsColor ? Matrix(flag) : intake.Files.ReadGrey(flag);
        ShapedArray? NumberOrPicture(Flag flag, Func<double?> number) =>
            arguments[flag] is { } text && Arguments.LooksLikeNumber(text) ? ShapedArray.Of(number()!.Value) : Picture(flag);

        double? Mean() => arguments.Number(CommonFlags.PriorMean, _ => true, "a number such as 0.5, a file, or auto");
        double? Level() => arguments.Number(CommonFlags.Background, _ => true, "a number such as 100, or a file");
        return new()
        {
            Mask = Picture(CommonFlags.Mask),
            BadPixels = Picture(CommonFlags.BadPixels),
            Background = NumberOrPicture(CommonFlags.Background, Level),
            NoiseStd = NumberOrPicture(CommonFlags.NoiseStd, () => arguments.Positive(CommonFlags.NoiseStd)),
            NoiseCovariance = arguments.Has(CommonFlags.NoiseCovariance) ? Matrix(CommonFlags.NoiseCovariance) : null,
            PriorMatrix = arguments[CommonFlags.Prior] is { } path && options.Prior is null ? (Matrix(CommonFlags.Prior), path) : null,
            PriorMean = options.FitsPriorMean ? null : NumberOrPicture(CommonFlags.PriorMean, Mean),
            Truth = Picture(CommonFlags.Truth),
        };
    }
}
