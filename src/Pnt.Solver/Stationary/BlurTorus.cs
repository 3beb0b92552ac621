namespace Pnt.Solver;

/// <summary>
/// A blur on a torus a little larger than its frame, where it has a spectrum. Transforms here never form a product with it.
/// </summary>
internal sealed class BlurTorus : IDisposable
{
    /// <summary>Past the PSF's own width. A wider gap takes more work in each step, and saves few steps.</summary>
    public const int Gap = 12;

    // A frame that is continued by a rule needs room for its window to fall gently.
    private const int LeastLap = 32;

    public BlurTorus(BlurForm blur, Extent period, WorkerTeam team)
    {
        Blur = blur;
        Frame = blur.Axes.Move(blur.Frame);
        Torus = new(period, period, team);
    }

    public BlurForm Blur { get; }

    /// <summary>In the torus's axes.</summary>
    public Extent Frame { get; }

    public Torus Torus { get; }

    public Extent Period => Torus.Period;

    /// <summary>The torus that suits a blur, and the prior's own if it has one and the margin is unknown.</summary>
    public static Extent PeriodFor(BlurForm blur, PriorForm? prior = null)
    {
        if (blur.Boundary == Boundary.Unknown)
        {
            return prior?.Period ?? PriorForm.PeriodFor(blur.Grid, Gap);
        }

        Extent frame = blur.Axes.Move(blur.Frame);
        Extent psf = blur.Axes.Move(blur.Stencil.Shape);
        int Length(int axis) =>
            frame[axis] == 1 || (blur.Boundary == Boundary.Periodic && frame[axis] >= psf[axis] && LaneTransform.CanTransform(frame[axis]))
                ? frame[axis]
                : LaneTransform.LengthFor(frame[axis] + Math.Max(psf[axis] + Gap, LeastLap));
        return new(Length(0), Length(1), Length(2));
    }

    /// <summary>How a frame is continued onto the torus.</summary>
    public static Extension RuleOf(Boundary boundary) => boundary switch
    {
        Boundary.Reflect or Boundary.Replicate => Extension.Reflect,
        Boundary.Periodic => Extension.Periodic,
        _ => Extension.Zero,
    };

    /// <summary>Writes |H|², the share of each frequency's variance that the blur lets through.</summary>
    public void CopyGain(Span<double> symbol) => Torus.Power(Blur.Stencil.Taps, Blur.Axes.Move(Blur.Stencil.Shape), 1, symbol);

    /// <summary>Writes the gain of the smoothing by which <see cref="UncertainBlur"/> adds a PSF's error.</summary>
    public void CopyErrorGain(double psfError, Span<double> symbol)
    {
        var (taps, shape) = UncertainBlur.Smoothing(Blur.Grid, psfError * Blur.Stencil.Taps.Sum(Math.Abs));
        Torus.Power(taps, Blur.Axes.Move(shape), 1, symbol);
    }

    public void Dispose() => Torus.Dispose();
}
