namespace Pnt.Perf;

/// <summary>The kernels of the priors that keep edges, and of a microscope's PSF.</summary>
internal static class RecipeCases
{
    private static readonly Extent Picture = new(1, 512, 512), Volume = new(52, 128, 128);

    public static Case[] All =>
    [
        new("patches-512", MachineLimits.Peak, () => Patches(isGuided: false)),
        new("patches-guided-512", MachineLimits.Peak, () => Patches(isGuided: true)),
        OnGrid("variation-split-512", Picture, vectors: 7, (differences, x, _, _, dual, pull) => differences.Split(x, 0.1, dual, pull)),
        OnGrid("variation-pull-512", Picture, vectors: 4, (differences, x, y, _, dual, _) => differences.AddTransposed(1, dual, 1, x, y)),
        OnGrid("roughness-128", Volume, vectors: 3, (differences, x, y, weights, _, _) => differences.AddLaplacian(1, x, weights, 1, x, y)),
        OnGrid("shrink-512", Picture, vectors: 4, (_, x, y, dual, _, _) => FitPasses.Split(WorkerTeam.Shared, x, 0.1, (0, 1), dual, y)),
        OnGrid("deviance-512", Picture, vectors: 6, (_, x, y, weights, _, _) => Deviance(x, weights, y)),
        new("widefield-96", MachineLimits.Peak, () => Widefield(isTransposed: false)),
        new("widefield-96-transposed", MachineLimits.Peak, () => Widefield(isTransposed: true)),
    ];

    private delegate double Pass(
        Differences differences, Span<double> x, Span<double> y, Span<double> z, Span<double> dual, Span<double> pull);

    private static double Deviance(Span<double> data, Span<double> weights, Span<double> prediction)
    {
        weights.CopyTo(prediction);
        return FitPasses.Deviance(WorkerTeam.Shared, data, weights, 1, prediction).Cost;
    }

    /// <summary>The work is the bytes of so many vectors.</summary>
    private static Case OnGrid(string name, Extent grid, int vectors, Pass pass) => new(name, MachineLimits.Bandwidth, () =>
    {
        Differences differences = new(grid, [1, 1, 1], WorkerTeam.Shared);
        AlignedBuffer<double> x = Case.RandomVector(grid.Volume), y = new(grid.Volume), z = new(grid.Volume);
        AlignedBuffer<double> dual = Case.RandomVector(differences.FieldLength), pull = new(differences.FieldLength);
        z.Span.Fill(0.5);
        return new(() => pass(differences, x.Span, y.Span, z.Span, dual.Span, pull.Span), vectors * x.Bytes, x, y, z, dual, pull);
    });

    /// <summary>The work is the network's multiply-adds. Two of them in single precision count as one.</summary>
    private static Workload Patches(bool isGuided)
    {
        var shrinker = new PatchShrinker(Picture.Rows, Picture.Columns, WorkerTeam.Shared);
        AlignedBuffer<double> x = Case.RandomVector(Picture.Volume), y = new(Picture.Volume);
        double[] context = new double[GainNetwork.Size];
        PatchRound round = new(PatchModel.Rounds[0].Network, 0.1, 0);
        double work = Picture.Volume / 4.0 * (2 * GainNetwork.Size + GainNetwork.Hidden) * GainNetwork.Hidden;
        return new(() => shrinker.Shrink(round, context, x.Span, isGuided ? x.Span : default, y.Span), work, shrinker, x, y);
    }

    /// <summary>The work is that of the plain sum.</summary>
    private static Workload Widefield(bool isTransposed)
    {
        Extent frame = new(32, 96, 96);
        PointSpread psf = PointSpread.Parse("widefield:na=1.3,index=1.515,wavelength=0.52,pixel=0.1,step=0.2", frame.ToArray(3));
        Extent shape = Extent.From(psf.Shape);
        StencilModes modes = StencilModes.TryCreate(Stencil.OfConvolution(psf.Values, shape, default), tolerance: 0.04)!;
        var blur = new ModalConvolution(modes, shape, frame, WorkerTeam.Shared);
        AlignedBuffer<double> x = Case.RandomVector((frame + shape - 1).Volume), y = Case.RandomVector(frame.Volume);
        Action work = isTransposed ? () => blur.MultiplyTranspose(y.Span, x.Span) : () => blur.Multiply(x.Span, y.Span);
        return new(work, 2.0 * frame.Volume * shape.Volume, blur, x, y);
    }
}
