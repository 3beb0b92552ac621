namespace Pnt.Solver;

/// <summary>
/// The prior for photographs: rounds that shrink the picture's patches and then return to the data. A colour picture is solved as its
/// brightness, and then as two differences of colour that follow the brightness's edges. The weight is a factor on the noise's variance.
/// </summary>
internal sealed class PatchLoop : Refiner
{
    // The filter is exact but for the frame's edges and uneven weights. More steps than these gain about 0.1 dB.
    private const int EvenSteps = 2, UnevenSteps = 4, PlainSteps = 30;

    // The differences of colour have about this share of the brightness's contrast, and at most this factor on their noise's variance.
    private const double ColorContrast = 0.2, MostColorFactor = 8;

    private readonly Scene _scene;
    private readonly Recipe _recipe;
    private readonly GaussianStep _step;
    private readonly PatchShrinker _shrinker;
    private readonly double[] _responses;
    private readonly double _topResponse;
    private readonly double[] _context = new double[GainNetwork.Size];
    private readonly AlignedBuffer<double> _starts;
    private readonly AlignedBuffer<double> _noisy;
    private readonly AlignedBuffer<double> _clean;
    private readonly Estimate? _mixture;
    private readonly Likelihood[] _likelihoods;
    private readonly double[] _noiseShares = new double[3];

    /// <summary>There is one channel, or there are three.</summary>
    public PatchLoop(Scene scene, Recipe recipe, int channels)
    {
        _scene = scene;
        _recipe = recipe;
        Extent grid = new ActiveAxes(scene.Grid).Move(scene.Grid);
        _step = new(scene.Model, null, scene.CreateFilter(hasDifferences: false), scene.Team);
        _shrinker = new(grid.Rows, grid.Columns, scene.Team);
        _responses = PatchResponse.Of(scene);
        _topResponse = _responses.Max();
        _starts = new((long)channels * Length);
        _noisy = new(Length);
        _clean = new(Length);
        _mixture = channels > 1 ? new(scene.Model, scene.Team) : null;
        _likelihoods = new Likelihood[channels];
    }

    public override bool IsExact => false;

    private int Length => _scene.Model.Columns;

    private WorkerTeam Team => _scene.Team;

    public static bool Suits(Extent grid) => new ActiveAxes(grid).Rank == 2;

    public static long BytesFor(LinearOperator model, Extent grid, int channels, WorkerTeam team) =>
        GaussianStep.BytesFor(model, team) + PatchShrinker.MostBytes(Math.Max(grid.Rows, grid.Columns), team) +
        sizeof(double) * (2L + channels) * model.Columns + (channels > 1 ? Estimate.BytesFor(model) : 0);

    public override double Begin(ReadOnlySpan<Estimate> frames)
    {
        for (int channel = 0; channel < frames.Length; channel++)
        {
            frames[channel].Unknowns.CopyTo(Start(channel));
            _likelihoods[channel] = frames[channel].Likelihood;
        }

        if (_mixture is not null)
        {
            FindNoiseShares(frames);
        }

        return 1;
    }

    public override SolveStatus Run(ReadOnlySpan<Estimate> frames, double weight, double tolerance, StepLog log)
    {
        double lambda = 0;
        foreach (Estimate frame in frames)
        {
            lambda += frame.Lambda;
        }

        // The brightness is the channels' sum over √3, so it has the sum of their variances.
        Pass pass = new(Math.Sqrt(lambda) * _scene.Contrast, weight, 0, frames.Length, log);
        SolveStatus status;
        if (_mixture is null)
        {
            Start(0).CopyTo(frames[0].Unknowns);
            status = Restore(frames[0], default, _recipe.Bounds, pass);
        }
        else
        {
            status = RestoreColor(frames, pass);
        }

        foreach (Estimate frame in frames)
        {
            FitPasses.Clamp(Team, frame.Unknowns, _recipe.Bounds);
            frame.Predict();
        }

        return status;
    }

    public override void Dispose()
    {
        _step.Dispose();
        _shrinker.Dispose();
        _starts.Dispose();
        _noisy.Dispose();
        _clean.Dispose();
        _mixture?.Dispose();
    }

    private Span<double> Start(int channel) => _starts.Slice((long)channel * Length, Length);

    /// <summary>The orthonormal mix of three channels: their sum, red less blue, and those two less twice green.</summary>
    private static double Share(int part, int channel) => Math.Sqrt((part == 0 ? 1.0 : 2) / 3) * double.CosPi(part * (channel + 0.5) / 3);

    private void Mix(
        double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, double c, ReadOnlySpan<double> z, Span<double> target)
    {
        VectorPasses.Combine(Team, a, x, b, y, target);
        VectorPasses.Combine(Team, c, z, 1, target, target);
    }

    /// <summary>
    /// Demosaicing and JPEG leave the channels much the same noise, which then lies mostly in the brightness. The Gaussian answers'
    /// residuals show each part's variance over the channels' mean one.
    /// </summary>
    private void FindNoiseShares(ReadOnlySpan<Estimate> frames)
    {
        Span<double> mixed = _mixture!.Prediction, own = _step.DataScratch;
        double total = 0;
        for (int part = 0; part < frames.Length; part++)
        {
            mixed.Clear();
            for (int channel = 0; channel < frames.Length; channel++)
            {
                Likelihood likelihood = frames[channel].Likelihood;
                likelihood.CopyResidual(frames[channel].Prediction, own);
                _noiseShares[part] = VectorPasses.Combine(Team, Share(part, channel) * likelihood.Deviation, own, 1, mixed, mixed);
            }

            total += _noiseShares[part];
        }

        for (int part = 0; part < frames.Length; part++)
        {
            _noiseShares[part] = total > 0 ? frames.Length * _noiseShares[part] / total : 1;
        }
    }

    private SolveStatus RestoreColor(ReadOnlySpan<Estimate> frames, Pass pass)
    {
        Estimate mixture = _mixture!;
        Likelihood pooled = mixture.Likelihood;
        pooled.Pool(_likelihoods);
        SolveStatus status = SolveStatus.Converged;
        for (int part = 0; part < frames.Length; part++)
        {
            var (red, green, blue) = (Share(part, 0), Share(part, 1), Share(part, 2));
            Mix(red, Start(0), green, Start(1), blue, Start(2), mixture.Unknowns);
            Mix(red, _likelihoods[0].Data, green, _likelihoods[1].Data, blue, _likelihoods[2].Data, pooled.Data);

            // Colour that has lost its finest noise was processed, and has all the more noise in its coarse detail.
            double share = _noiseShares[part], factor = part == 0 ? share : Math.Min(1 / (share * share), MostColorFactor);
            Pass own = pass with { Part = part, Contrast = pass.Contrast * (part == 0 ? 1 : ColorContrast), Weight = pass.Weight * factor };
            status = Restore(mixture, part == 0 ? default : frames[0].Unknowns, Recipe.Unbounded, own);
            mixture.Unknowns.CopyTo(frames[part].Unknowns);
        }

        // The three parts lie where the channels belong, so two channels wait elsewhere.
        ReadOnlySpan<double> first = frames[0].Unknowns, second = frames[1].Unknowns, third = frames[2].Unknowns;
        Mix(Share(0, 0), first, Share(1, 0), second, Share(2, 0), third, _noisy.Span);
        Mix(Share(0, 1), first, Share(1, 1), second, Share(2, 1), third, _clean.Span);
        Mix(Share(0, 2), first, Share(1, 2), second, Share(2, 2), mixture.Unknowns, frames[2].Unknowns);
        _noisy.Span.CopyTo(frames[0].Unknowns);
        _clean.Span.CopyTo(frames[1].Unknowns);
        for (int channel = 0; channel < frames.Length && _recipe.IsRobust && !pooled.IsUniform; channel++)
        {
            frames[channel].Predict();
            _likelihoods[channel].SortOutliers(frames[channel].Prediction, _step.DataScratch);
        }

        return status;
    }

    /// <summary>The network's context: the contrast over the noise, and the share of each coefficient that the data determine.</summary>
    private void FindContext(double precision, double unit, double ratio)
    {
        for (int i = 0; i < _context.Length; i++)
        {
            _context[i] = 0.5 - 1 / (1 + precision * _responses[i] * unit * unit);
        }

        // It was fitted within about this range.
        _context[0] = Math.Clamp(ratio, -1, 6.5) / 3 - 1;
    }

    private SolveStatus Restore(Estimate frame, ReadOnlySpan<double> guide, (double Low, double High) bounds, Pass pass)
    {
        Likelihood likelihood = frame.Likelihood;
        double precision = 1 / (likelihood.Deviation * likelihood.Deviation * pass.Weight), noise = 1 / Math.Sqrt(precision * _topResponse);
        double ratio = Math.Log(pass.Contrast / noise), unit = Math.Sqrt(noise * pass.Contrast) / 2;
        if (!double.IsFinite(ratio))
        {
            return SolveStatus.Converged;
        }

        FindContext(precision, unit, ratio);
        Span<double> x = frame.Unknowns, noisy = _noisy.Span, clean = _clean.Span;
        PatchModel[] rounds = PatchModel.Rounds;
        x.CopyTo(noisy);
        double misfit = 0;
        for (int index = 0; index < rounds.Length; index++)
        {
            if (pass.Log.Stop is { } stop)
            {
                return stop;
            }

            PatchModel round = rounds[index];
            _shrinker.Shrink(new(round.Network, unit, index), _context, noisy, guide, clean);
            FitPasses.Clamp(Team, clean, bounds);
            double change = Math.Sqrt(VectorPasses.Combine(Team, 1, clean, -1, x, x) / VectorPasses.Dot(Team, clean, clean));
            if (index == rounds.Length - 1)
            {
                clean.CopyTo(x);
            }
            else
            {
                VectorPasses.Combine(Team, 1 + round.Before, clean, -round.Before, noisy, x);
                x.CopyTo(clean);
                frame.Predict();
                double pull = pass.Weight / Math.Pow(noise * Math.Exp(round.Offset + round.Power * ratio), 2);
                int steps = !_step.IsPreconditioned ? PlainSteps : likelihood.IsUniform ? EvenSteps : UnevenSteps;
                misfit = _step.Take(frame, new(pull, 0), default, steps, reduction: 0.01).Misfit;
                VectorPasses.Combine(Team, 1 + round.After, x, -round.After, clean, noisy);
                if (_recipe.IsRobust)
                {
                    likelihood.SortOutliers(frame.Prediction, _step.DataScratch);
                }
            }

            pass.Log.Add(
                pass.Weight, misfit, double.IsFinite(change) ? change : 0, (pass.Part + (index + 1.0) / rounds.Length) / pass.Parts);
        }

        return SolveStatus.Converged;
    }

    private readonly record struct Pass(double Contrast, double Weight, int Part, int Parts, StepLog Log);
}
