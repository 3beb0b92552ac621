namespace Pnt.Solver;

/// <summary>Settles a recipe and its Gaussian prior on one frame that is solved whole, and builds the solver for them.</summary>
internal sealed class RecipeSearch(Plan plan, SolverOptions solving, ProgressMeter progress, MemoryBudget budget)
{
    private InversionOptions Options => plan.Options;

    /// <summary>The frame has begun on the data.</summary>
    public Restorer CreateRestorer(Frame frame, ReadOnlySpan<double> data, int index, bool isRepeated, CancellationToken cancellationToken)
    {
        bool looks = plan.IsSurveyed(Options.Kind) ? !plan.NeedsNoGaussian : Options.Kind == PriorKind.Auto && Survey.Suits(plan);
        long surveyBytes = looks ? Survey.MostBytes(plan.Model.Form!, plan.Team) : 0;
        budget.Require(surveyBytes + Sieve.BytesFor(plan.Model));
        budget.Spend(surveyBytes);
        Survey? survey = looks ? new(plan, plan.Model.Form!) : null;
        try
        {
            using Sieve sieve = FrameStart.CreateSieve(plan, plan.IsRobust, plan.StepOf(data));
            ReadOnlySpan<double> values = FrameStart.Sift(frame, sieve, data, index, out int holes);
            RecipeChoice choice = new(plan, solving);
            NoiseLaw law = choice.LawOf(sieve);
            frame.LessBackground(sieve.Values).CopyTo(sieve.Values);
            survey?.Add(sieve.Values, holes, frame.Noise.Deviation);
            Choices choices = choice.Choose(data, sieve, law, survey);
            if (choices.IsSurveyed)
            {
                Restorer restorer = new(plan, choices, frame, survey, progress, budget, isRepeated);
                survey = null;
                return restorer;
            }

            using var estimate = new Estimate(plan.Model, plan.Team);
            FrameStart.Load(frame, sieve, values, choices.Recipe.Law, estimate);
            choices = Learn(choices, frame, estimate, cancellationToken);
            return new(plan, Revise(choices, frame, data, cancellationToken), frame, null, progress, budget, isRepeated);
        }
        finally
        {
            survey?.Dispose();
        }
    }

    /// <summary>The same for choices that were made on another frame.</summary>
    public Restorer CreateRestorer(Frame frame, Choices choices, bool isRepeated)
    {
        long surveyBytes = choices.IsSurveyed ? Survey.MostBytes(plan.Model.Form!, plan.Team) : 0;
        budget.Require(surveyBytes);
        budget.Spend(surveyBytes);
        return new(plan, choices, frame, choices.IsSurveyed ? new(plan, plan.Model.Form!) : null, progress, budget, isRepeated);
    }

    /// <summary>Learns by steps, without the data that are set aside.</summary>
    private Choices Learn(Choices choices, Frame frame, Estimate estimate, CancellationToken cancellationToken)
    {
        if (!plan.LearnsPrior)
        {
            return choices;
        }

        Likelihood likelihood = estimate.Likelihood;
        if (!choices.Recipe.Law.IsPoisson)
        {
            likelihood.SetNoise(frame.Noise.Model, 1, frame.Noise.Deviation);
        }

        NoiseModel noise = likelihood.CopyTo(new(plan.Model.Rows, hasRoomForWeights: true));
        Span<double> values = estimate.Prediction;
        likelihood.CopyUsed(values);
        frame.FindMean(values, noise);
        SolverOptions options = plan.Learning(choices.Solver) with { MemoryLimit = budget.Remaining };
        options = choices.Recipe.Kind == PriorKind.Roughness ? options with { PsfError = options.PsfError ?? 0 } : options;
        return choices.With(Tuning.LearnPrior(
            plan.Model, noise, values, plan.Grid, frame.Mean.Values, Options.Prior?.Family, plan.Spacing, options, cancellationToken));
    }

    /// <summary>Without a blur's screen, outliers and the gain of counts show only in a solve, and may have misled the search.</summary>
    private Choices Revise(Choices choices, Frame frame, ReadOnlySpan<double> data, CancellationToken cancellationToken)
    {
        Recipe recipe = choices.Recipe;
        bool isGainOpen = Options.Noise is { IsPoisson: true, Gain: null } && plan.Measuring(solving, recipe.Kind).EstimatesNoise;
        if (plan.Model.Form is not null || plan.NeedsNoGaussian || !(isGainOpen || (recipe.IsRobust && plan.LearnsPrior)))
        {
            return choices;
        }

        // The first guess of a gain can be far off, and it enters the weights by which the next is found.
        for (int round = isGainOpen ? 0 : 1; round < 2; round++)
        {
            using var restorer = new Restorer(plan, choices, frame, null, new(plan), budget, isRepeated: false);
            Estimate estimate = restorer.Probe(data, frame.Index, cancellationToken);
            if (isGainOpen && estimate.NoiseScale > 0)
            {
                choices = choices with { Recipe = recipe with { Law = Options.Noise!.Rescaled(choices.Recipe.Law, estimate.NoiseScale) } };
            }

            choices = estimate.Likelihood.SetAsideCount > 0 ? Learn(choices, frame, estimate, cancellationToken) : choices;
        }

        return choices;
    }
}
