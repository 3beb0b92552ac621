namespace Pnt.Solver;

/// <summary>
/// Notices a PSF that is turned by 180°. No spectrum shows that, since only the phases differ. But the right phases gather a picture's
/// edges, and the wrong ones leave echoes of them, so the right way round gives the sparser gradient.
/// </summary>
internal static class PsfTurn
{
    // These were set on 25 photographs under simulated shakes. The right PSF was never the less sparse by over 0.4%.
    private const double Damping = 0.08, Sparser = 0.988;
    private const int CropSide = 160, LeastSide = 48;

    // A PSF whose turn moves less of its weight than this is as good as symmetric.
    private const double LeastMoved = 0.1;

    public static void WarnIfTurned(Psf psf, ReadOnlySpan<double> data, FrameLayout layout, bool isFlipped, Workshop workshop)
    {
        if (layout.FrameShape is not [int rows, int columns] || psf.Shape is not [int height, int width] ||
            Math.Min(rows - height, columns - width) < LeastSide || Math.Max(height, width) > CropSide ||
            psf.Taps.Zip(Enumerable.Reverse(psf.Taps), (tap, turned) => Math.Abs(tap - turned)).Sum() < 2 * LeastMoved * psf.Taps.Sum(
                Math.Abs))
        {
            return;
        }

        Extent frame = new(1, rows, columns), shape = new(1, height, width), crop = DetailedCrop.Shape(frame, shape, CropSide * CropSide);
        ReadOnlySpan<double> values = data[layout.Start(data.Length, layout.MiddleFrame)..];
        int[] indices = DetailedCrop.Find(frame, crop, values, layout.Channels);
        double[] pixels = new double[indices.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            pixels[i] = values[indices[i] * layout.Channels];
        }

        if (TurnedOverGiven(psf, shape, pixels, crop, workshop.Team) < Sparser)
        {
            string flag = workshop.Names.Switch(Setting.FlipPsf);
            workshop.Warn(
                WarningKind.PsfTurned,
                $"{workshop.Names.Quote(Setting.Psf)}: edges come out sharper if it is turned by 180°, as one that was made for " +
                $"correlation must be. Try {(isFlipped ? "without " : "")}{flag}, and compare.");
        }
    }

    /// <summary>The gradient of a Wiener estimate is Aᵀ w for w = (|H|² + α|k|²)⁻¹ ∇b, and with the PSF turned it is A w.</summary>
    private static double TurnedOverGiven(Psf psf, Extent shape, double[] pixels, Extent crop, WorkerTeam team)
    {
        Extent period = Torus.PeriodFor(new(1, crop.Rows + shape.Rows, crop.Columns + shape.Columns));
        using Torus torus = new(period, period, team);
        using AlignedBuffer<double> filter = new(torus.SymbolLength), laplacian = new(torus.SymbolLength);
        torus.Power(psf.Taps, shape, 1 / Math.Pow(psf.Taps.Sum(Math.Abs), 2), filter.Span);
        torus.Power([0, 1, 0, 1, -4, 1, 0, 1, 0], new(1, 3, 3), 1, laplacian.Span);
        Span<double> symbol = filter.Span;
        ReadOnlySpan<double> squared = laplacian.Span;
        for (int i = 0; i < symbol.Length; i++)
        {
            symbol[i] = 1 / (symbol[i] + Damping * Math.Sqrt(squared[i]) + 1e-6);
        }

        using BlurOperator blur = new([crop.Rows, crop.Columns], psf.Taps, psf.Shape, Boundary.Zero, team: team);
        double[] w = new double[pixels.Length], gradient = new double[pixels.Length];
        double given = 0, turned = 0;
        foreach (int step in (int[])[1, crop.Columns])
        {
            for (int i = 0; i < w.Length; i++)
            {
                bool isInside = i >= step && (step > 1 || i % crop.Columns > 0);
                w[i] = isInside && pixels[i] - pixels[i - step] is var difference && double.IsFinite(difference) ? difference : 0;
            }

            torus.Filter(symbol, w, crop, w, crop);
            blur.ApplyTranspose(w, gradient);
            given += Evenness(gradient, crop, shape);
            blur.Apply(w, gradient);
            turned += Evenness(gradient, crop, shape);
        }

        return turned / given;
    }

    /// <summary>The mean size over the root mean square, up to a factor, where the PSF lies within the crop.</summary>
    private static double Evenness(double[] values, Extent crop, Extent psf)
    {
        double sizes = 0, squares = 0;
        for (int row = psf.Rows / 2; row < crop.Rows - psf.Rows / 2; row++)
        {
            foreach (double value in values.AsSpan(row * crop.Columns + psf.Columns / 2, crop.Columns - psf.Columns / 2 * 2))
            {
                sizes += Math.Abs(value);
                squares += value * value;
            }
        }

        return sizes / Math.Sqrt(squares);
    }
}
