namespace Pnt.Solver;

/// <summary>Chooses a kernel's length and smoothness, and a PSF's error, by Whittle's likelihood of one periodogram.</summary>
internal sealed class SpectralSearch
{
    // Natural pictures lie near the start. Below the least ν the prior is white noise, and above the most it is the Gaussian's.
    private const double FirstLength = 16, FirstNu = 0.5;
    private const double LeastNu = 0.1, MostNu = 4, ShortestLength = 0.25;

    // The factors by which the search moves, from first to last. The evidence is far sharper in ν than in the length.
    private const double FirstFactor = 2, LastFactor = 1.1, NuPower = 0.4;

    // A smaller difference in −2 log p is no reason to move.
    private const double LeastGain = 0.5;

    // A wrapped kernel's gap, in the distances that the data resolve. It is not used if it passes a share of the grid.
    private const double ResolvedPerGap = 5, MostGapShare = 0.25;

    // Colours of the noise are tried in steps of this factor, and taken for this gain in −2 log p for each datum.
    private const double FaintColor = 3, StrongColor = 27, ColorStep = 3, MostColor = 300, ColorGain = 0.01, LeastColorGain = 20;

    private readonly Periodogram _periodogram;
    private readonly BinnedSpectrum _spectrum;
    private readonly MarginalLikelihood _likelihood;
    private readonly PriorForm _form;
    private readonly double _finest;
    private readonly double _longest;
    private double _color;

    /// <summary>Takes a periodogram of whitened data less those of the prior mean, the whole grid, and the options of a trial.</summary>
    public SpectralSearch(Periodogram periodogram, ReadOnlySpan<int> shape, ReadOnlySpan<double> spacing, SolverOptions options)
    {
        _form = PriorForm.Of(CovarianceKernel.Exponential(1), shape, spacing);
        _periodogram = periodogram;
        _spectrum = new(periodogram);
        _likelihood = new(_spectrum, new(options) { ObservedCount = periodogram.DataCount });
        Extent grid = periodogram.Blur.Grid;
        int[] axes = [.. Enumerable.Range(0, 3).Where(axis => grid[axis] > 1)];
        _finest = axes.Min(axis => _form.Spacing[axis]);
        _longest = axes.Max(axis => grid[axis] * _form.Spacing[axis]);
    }

    /// <summary>Whether the data have any variation to go by.</summary>
    public bool HasSignal => _periodogram.Powers.Sum() > 0 && _periodogram.Blur.Stencil.Taps.AsSpan().ContainsAnyExcept(0);

    /// <summary>Whether a problem is stationary and large enough, with the memory for its solve to be preconditioned.</summary>
    public static bool Suits(
        LinearOperator model, NoiseModel noise, ReadOnlySpan<int> shape, CovarianceKernel? family, SolverOptions options)
    {
        bool isStationary = options is { Method: SolverMethod.PntAdaptive, KeepsToKrylov: false } && SpectralEvidence.Suits(noise) &&
            (family?.Profile.Spectrum.IsExact ?? true);
        if (!isStationary || model.Form is not { } blur || !Periodogram.Suits(blur) || blur.Grid != Guard.Shape(shape))
        {
            return false;
        }

        SolverOptions solving = new() { EstimatesNoise = true, PsfError = options.PsfError ?? 1, Team = options.Team };
        long shortcuts = Shortcuts.BytesFor(model, PriorForm.Identity, solving);
        long prior = DataSpectrum.MostBytes(BlurTorus.PeriodFor(blur), model.TeamFor(options));
        return shortcuts > 0 &&
            shortcuts + prior + InverseSolver.LeastWorkspaceBytes(model.Rows, model.Columns, solving) <=
                (options.MemoryLimit ?? long.MaxValue);
    }

    /// <summary>
    /// A family or a PSF error that is not given is learned. With no family, the kernel is Matérn's, and it may wrap round.
    /// </summary>
    public LearnedPrior Learn(CovarianceKernel? family, double? psfError, bool mayWrap)
    {
        _color = 0;
        return LearnInColor(family, psfError, mayWrap);
    }

    /// <summary>
    /// Goes on from a Matérn kernel to noise that is stronger at low frequencies, as a camera's processing and JPEG leave it. White noise
    /// would be sized by the highest frequencies, where there is then the least.
    /// </summary>
    public LearnedPrior LearnColor(LearnedPrior white, double? psfError)
    {
        _color = 0;
        Trial best = Score(null, white.Kernel.Length, white.Kernel.MaternSmoothness!.Value, white.PsfError, near: null);
        double needed = best.Cost - Math.Max(LeastColorGain, ColorGain * _periodogram.DataCount), color = 0;
        bool Gains(double other)
        {
            _color = other;
            Trial trial = Climb(null, Score(null, best.Length, best.Nu, white.PsfError, best), white.PsfError);
            color = trial.Cost < best.Cost ? other : color;
            best = trial.Cost < best.Cost ? trial : best;
            return color == other;
        }

        // A smoother scene can stand in for a faint colour, so the search begins with a strong one.
        if (Gains(StrongColor) || Gains(FaintColor))
        {
            double step = color * ColorStep <= MostColor && Gains(color * ColorStep) ? ColorStep : 1 / ColorStep;
            bool isGaining = true;
            while (isGaining && color * step is >= 1 and <= MostColor)
            {
                isGaining = Gains(color * step);
            }
        }

        _color = best.Cost < needed ? color : 0;
        return _color == 0 ? white
            : white.PsfError == 0 ? Describe(null, best, 0, mayWrap: true)
            : LearnInColor(null, psfError, mayWrap: true);
    }

    /// <summary>−2 log p under the best Matérn kernel, by which PSFs can be compared.</summary>
    public double LeastCost() => Climb(null, Score(null, FirstLength * _finest, FirstNu, 0, near: null), 0).Cost;

    /// <summary>The factor on the noise under the best Matérn kernel, and the parameters that the data then determine.</summary>
    public (double NoiseScale, double Influence) EstimateNoise(double psfError)
    {
        Trial best = Climb(null, Score(null, FirstLength * _finest, FirstNu, psfError, near: null), psfError);
        return (Math.Sqrt(best.NoiseVariance), best.Influence);
    }

    private static CovarianceKernel KernelOf(CovarianceKernel? family, double length, double nu) =>
        family?.WithLength(length) ?? CovarianceKernel.Matern(length, nu);

    private LearnedPrior LearnInColor(CovarianceKernel? family, double? psfError, bool mayWrap)
    {
        Trial first = Climb(family, Score(family, FirstLength * _finest, FirstNu, psfError ?? 0, near: null), psfError ?? 0);
        Dictionary<double, Trial> trials = new() { [psfError ?? 0] = first };
        Trial At(double error) => trials.TryGetValue(error, out Trial known)
            ? known
            : trials[error] = Climb(family, Score(family, first.Length, first.Nu, error, near: null), error);

        double chosen = psfError ?? PsfErrorSearch.Best(error => At(error).Cost, first.Influence);
        return Describe(family, At(chosen), chosen, mayWrap);
    }

    private LearnedPrior Describe(CovarianceKernel? family, Trial best, double psfError, bool mayWrap)
    {
        CovarianceKernel kernel = KernelOf(family, Decimals.Rounded(best.Length, 3), Decimals.Rounded(best.Nu, 2));
        return new(family is null && mayWrap ? WrappedIfHarmless(kernel, best.Influence) : kernel, psfError)
        {
            NoiseColor = _color,
            Influence = best.Influence / _periodogram.DataCount,
            NoiseScale = Math.Sqrt(best.NoiseVariance),
        };
    }

    /// <summary>Across a gap of several resolved distances, the far edge says next to nothing that the near data do not.</summary>
    private CovarianceKernel WrappedIfHarmless(CovarianceKernel kernel, double influence)
    {
        BlurForm blur = _periodogram.Blur;
        double resolved = Math.Pow(_periodogram.DataCount / Math.Max(influence, 1), 1.0 / blur.Axes.Rank);
        double gap = Math.Max(BlurTorus.Gap, Math.Ceiling(ResolvedPerGap * resolved));
        int shortest = blur.Grid.ToArray(3).Where(length => length > 1).Min();
        return blur.Axes.Rank > 1 && gap <= Math.Max(BlurTorus.Gap, MostGapShare * shortest) ? kernel.Wrapped((int)gap) : kernel;
    }

    /// <summary>
    /// A pattern search in the logarithms. The diagonal moves follow the ridge on which a smoother kernel is a shorter one.
    /// </summary>
    private Trial Climb(CovarianceKernel? family, Trial best, double psfError)
    {
        (int Length, int Nu)[] moves = family is null ? [(0, 1), (0, -1), (1, 0), (-1, 0), (1, -1), (-1, 1)] : [(1, 0), (-1, 0)];
        for (double factor = FirstFactor; factor >= LastFactor; factor = Math.Sqrt(factor))
        {
            for (int move = 0, failures = 0; failures < moves.Length;)
            {
                double length = Math.Clamp(best.Length * Math.Pow(factor, moves[move].Length), ShortestLength * _finest, _longest);
                double nu = Math.Clamp(best.Nu * Math.Pow(factor, NuPower * moves[move].Nu), LeastNu, MostNu);
                Trial trial = Score(family, length, nu, psfError, best);
                if (trial.Cost < best.Cost - LeastGain)
                {
                    best = trial;
                    failures = 0;
                }
                else
                {
                    failures++;
                    move = (move + 1) % moves.Length;
                }
            }
        }

        return best;
    }

    /// <summary>A trial near another starts from that one's t.</summary>
    private Trial Score(CovarianceKernel? family, double length, double nu, double psfError, Trial? near)
    {
        _spectrum.Expect(_form with { Kernel = KernelOf(family, length, nu) }, psfError, _color);
        double ratio = near is { } other ? _likelihood.Refine(_spectrum, other.Ratio) : _likelihood.Best(_spectrum);
        double cost = _likelihood.Cost(ratio, _spectrum.LogDeterminant(ratio));
        return new(length, nu, ratio, cost, _spectrum.Influence(ratio), _likelihood.NoiseVariance(_spectrum.Fit(ratio)));
    }

    private readonly record struct Trial(double Length, double Nu, double Ratio, double Cost, double Influence, double NoiseVariance);
}
