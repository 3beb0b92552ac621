namespace Pnt.Solver;

/// <summary>Looks at one sinogram before any solve: it finds the noise, and mends or sets aside whatever it is asked to.</summary>
internal sealed class SinogramScreen
{
    /// <summary>No model of a scan is right to less than this share of its largest line integrals.</summary>
    public const double ModelError = 0.002;

    private readonly ViewFlaws _views;
    private readonly Stripes _stripes;
    private readonly int _reach;
    private readonly int _lag;

    public SinogramScreen(Scan scan, Coverage coverage)
    {
        Sinogram = new(scan.Views, scan.Detectors);
        _views = new(Sinogram);
        _stripes = new(Sinogram, scan.Centre);
        _reach = 1 + (int)Math.Min(scan.Detectors, coverage.Step * scan.Detectors / 2);

        // A scintillator spreads its noise over neighbouring detectors, but between sparse views a wider difference holds too much object.
        const int SparseReach = 4;
        _lag = _reach > SparseReach ? 1 : 2;
    }

    public Sinogram Sinogram { get; }

    public SinogramNoise Noise { get; private set; }

    /// <summary>The size of the largest line integrals.</summary>
    public double Top { get; private set; }

    /// <summary>The deviation of the offsets that are still in the data.</summary>
    public double OffsetDeviation { get; private set; }

    /// <summary>A first guess of them.</summary>
    public ReadOnlySpan<float> Offsets => _stripes.Offsets;

    /// <inheritdoc cref="Stripes.Freedoms"/>
    public ReadOnlySpan<float> Freedoms => _stripes.Freedoms;

    /// <inheritdoc cref="ViewFlaws.Offsets"/>
    public ReadOnlySpan<float> Flicker => _views.Offsets;

    /// <summary>
    /// Rings are modelled as they are found if that is null, and in any case if it is true. The views' offsets are found unless they are
    /// given.
    /// </summary>
    public ScanFlaws Run(bool isRobust, bool? modelsRings, ReadOnlySpan<float> viewOffsets = default)
    {
        Sinogram.FillHoles();
        int blocked = isRobust ? Refilled(_views.SetBlockedAside()) : 0;
        Top = Sinogram.FindTop();
        Noise = SinogramNoise.Of(Sinogram, Top, _lag);
        double floor = ModelError * Top;
        double flicker = !isRobust ? 0 : viewOffsets.IsEmpty ? _views.RemoveFlicker(Top, Noise, floor) : _views.Remove(viewOffsets);
        int dead = isRobust ? Refilled(_stripes.SetDeadAside(Math.Max(Noise.Deviation, floor))) : 0;
        int zingers = isRobust ? Refilled(Zingers.SetAside(Sinogram, Noise, floor, _reach)) : 0;
        (OffsetDeviation, double rings) = modelsRings == false ? default : _stripes.FindOffsets(Noise, floor, modelsRings == true);
        return new() { BlockedViews = blocked, Flicker = flicker, DeadDetectors = dead, Zingers = zingers, Rings = rings };
    }

    /// <summary>A line integral's share of the largest, or 0 if it may be noise.</summary>
    public double EdgeShare(double edge) => edge > 3 * Noise.Deviation && Top > 0 ? edge / Top : 0;

    private int Refilled(int count)
    {
        if (count > 0)
        {
            Sinogram.FillHoles();
        }

        return count;
    }
}
