namespace Pnt.Perf;

/// <summary>
/// Blur with a reflecting boundary. The work is that of the direct sum over the non-zero taps, so a cleverer plan can pass 100%.
/// </summary>
internal static class BlurCases
{
    public static Case[] All =>
    [
        Direct(15, 1024, 1024),
        Direct(15, 1001, 777),
        Direct(27, 1024, 1024),
        .. Dense(7, 1024, 1024),
        .. Dense(15, 1024, 1024),
        .. Dense(15, 1001, 777),
        .. Dense(27, 1024, 1024),
        .. Blur("blur-speckle-128", () => Psfs.Speckle(128, 1), 128),
        .. Blur("blur-shake-128", () => Psfs.Shake(7, 3), 128),
        .. Blur("blur-gaussian-512", () => Psfs.Gaussian(2), 512),
        .. Blur("blur-defocus-1024", () => Psfs.Defocus(7), 1024),
    ];

    private static Case[] Dense(int side, int rows, int columns) =>
        Case.BothWays($"blur-dense{side}-{rows}x{columns}", MachineLimits.Peak, () =>
        {
            using AlignedBuffer<double> taps = Case.RandomVector(side * side);
            return Create(taps.Span, side, rows, columns);
        });

    /// <summary>The micro-kernel doing every multiply-add, as a true share of the peak.</summary>
    private static Case Direct(int side, int rows, int columns) => new($"blur-direct{side}-{rows}x{columns}", MachineLimits.Peak, () =>
    {
        using AlignedBuffer<double> taps = Case.RandomVector(side * side);
        Stencil stencil = Stencil.OfConvolution(taps.Span, new(1, side, side), new(0, side / 2, side / 2)) with { IsDirectOnly = true };
        var blur = Convolution.Extended(stencil, new(1, rows, columns), Extension.Reflect, WorkerTeam.Shared);
        return Case.Product(new BuiltInOperator(rows * columns, rows * columns, blur), false, 2.0 * rows * columns * side * side);
    });

    private static Case[] Blur(string name, Func<Picture> create, int size) => Case.BothWays(name, MachineLimits.Peak, () =>
    {
        Picture psf = create();
        return Create(psf.Values.Span, psf.Rows, size, size);
    });

    private static (LinearOperator, double) Create(ReadOnlySpan<double> taps, int side, int rows, int columns) =>
        (new BlurOperator([rows, columns], taps, [side, side], Boundary.Reflect), 2.0 * rows * columns * (taps.Length - taps.Count(0.0)));
}
