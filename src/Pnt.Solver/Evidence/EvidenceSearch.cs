namespace Pnt.Solver;

/// <summary>
/// Finds t = λ/σ² of greatest evidence while the data's bidiagonalization grows. If that exhausts the spectrum, its own
/// eigenvalues give the traces exactly. If not, a probe that runs beside it estimates them.
/// </summary>
internal sealed class EvidenceSearch : IDisposable
{
    // At this error bound of a solution, its traces are good to about 1%.
    private const double Tolerance = 0.15;

    // A scan costs as much as a small problem's step, so it is made only when the basis has grown by this factor.
    private const double ScanGrowth = 1.1;

    // With no basis, a probe can need several times the data's steps. The probe then takes this many steps for each step on the data.
    private const int CatchUpPace = 8;

    // Eigenvalues that add up to this many parameters may be left out of an exact trace.
    private const double MissedInfluence = 0.2;

    // With this few parameters a probe is too noisy, and the spectrum usually ends within a few times as many steps.
    private const double FewParameters = 100;

    // A fit's coefficients can differ greatly in size, and the evidence then has a minimum for each. With so few, all are found first.
    private const int FewUnknowns = 32;

    // p probes add a variance of 2 / (γp) to log t. This γp holds it to a few per cent.
    private const double WantedSamples = 6000;
    private const int MostProbes = 12;

    private readonly Bidiagonalization _process;
    private readonly ProjectedTikhonov _projected;
    private readonly ProbedSpectrum _probes;
    private readonly Settings _settings;
    private ISpectrum _spectrum;
    private SeededRandom _random;
    private double _nextScan;
    private int _probePace;

    public EvidenceSearch(Bidiagonalization process, ProjectedTikhonov projected, ProbedSpectrum probes, Settings settings)
    {
        _process = process;
        _projected = projected;
        _probes = probes;
        _settings = settings;
        _spectrum = probes;
        Likelihood = new(projected, settings);
    }

    public MarginalLikelihood Likelihood { get; }

    /// <summary>The best t so far.</summary>
    public double Ratio { get; private set; }

    public bool IsDone { get; private set; }

    /// <summary>Whether the evidence wanted a larger t than the steps could reach.</summary>
    public bool IsLimited { get; private set; }

    public double Cost => Likelihood.Cost(_spectrum, Ratio);

    /// <summary>The first probe's steps.</summary>
    public int Steps { get; private set; }

    public double Influence => _spectrum.Influence(Ratio);

    // Noise-free data would drive t up for ever. Past this step it stays where a solve, of up to 3 times the steps, can follow.
    // The smallest problems go further, since their basis stays orthogonal and so ends.
    private int MostSteps => _settings.ObservedCount switch
    {
        <= 48 * 48 => 8000,
        <= 192 * 192 => 2400,
        _ => 1800,
    };

    public void Start()
    {
        IsDone = false;
        IsLimited = false;
        Steps = 0;
        _nextScan = 0;
        _probePace = 1;
        _spectrum = _probes;
        _random = new(_settings.Seed, RandomStream.Remainder);
        _probes.Start(_settings.Seed);
    }

    /// <summary>Follows step k of the data's bidiagonalization.</summary>
    public void Advance(int k, CancellationToken cancellationToken)
    {
        for (int goal = Steps + _probePace; Steps < goal; Steps++)
        {
            _probes.Extend();
        }

        bool isLast = Steps >= MostSteps && _settings.EstimatesNoise;
        if (Steps < _nextScan && !isLast)
        {
            return;
        }

        _nextScan = ScanGrowth * Steps;
        if (_process.IsOrthogonal)
        {
            Ratio = Likelihood.Best(_projected);
            if (_process.Unknowns <= FewUnknowns && k < _process.Unknowns && !_process.Matrix.IsComplete)
            {
                return;
            }

            if (_process.Exhausts(Ratio, MissedInfluence, ref _random))
            {
                IsDone = true;
                _spectrum = _projected;
                return;
            }
        }

        Ratio = Likelihood.Best(_probes);
        _probePace = _projected.Fit(Ratio).ErrorBound <= Tolerance && _probes.ErrorBound(Ratio) > Tolerance ? CatchUpPace : 1;
        bool mayExhaust = _process.IsOrthogonal && !_process.Matrix.IsComplete && Influence < FewParameters && k < 4 * Influence + 40;
        if (IsResolved(Ratio) ? !mayExhaust : isLast)
        {
            Conclude(cancellationToken);
        }
    }

    public void Dispose() => _probes.Dispose();

    private bool IsResolved(double t) => _projected.Fit(t).ErrorBound <= Tolerance && _probes.ErrorBound(t) <= Tolerance;

    private void Conclude(CancellationToken cancellationToken)
    {
        // How far past the resolved t more probes may move the minimum.
        const double Reach = 4;
        for (; !IsResolved(Ratio); Ratio /= ScanGrowth)
        {
            IsLimited = true;
        }

        int probes = _settings.ProbeCount ?? (int)Math.Min(MostProbes, Math.Ceiling(WantedSamples / Influence));
        _probes.AddProbes(probes - 1, Ratio, Tolerance, cancellationToken);
        Ratio = Likelihood.Best(_probes, IsLimited ? Ratio : Reach * Ratio);
        IsDone = true;
    }
}
