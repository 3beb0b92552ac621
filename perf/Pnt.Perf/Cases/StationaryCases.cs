namespace Pnt.Perf;

/// <summary>The kernels of the preconditioned solve, and whole jobs with no settings. The work is the bytes of one picture.</summary>
internal static class StationaryCases
{
    private static readonly Extent Period = new(1, 540, 540), Frame = new(1, 490, 490);

    public static Case[] All =>
    [
        OnTorus("torus-filter-540", (torus, symbol, x) => () => torus.Filter(symbol.Span, x.Span, Frame, x.Span, Frame)),
        OnTorus("torus-spectrum-540", (torus, symbol, _) => () => Spectrum.Fill(torus, symbol)),
        new("ring-solve-490", MachineLimits.Peak, () => Ring(holeStride: 0)),
        new("ring-solve-holes-490", MachineLimits.Bandwidth, () => Ring(holeStride: 499)),
        new("lapping-490", MachineLimits.Bandwidth, Lap),
        new("search-space-490", MachineLimits.Bandwidth, Search),
        Job("job-shake-490", 490, () => Psfs.Shake(19, seed: 1), new()),
        Job("job-gaussian-490", 490, () => Psfs.Gaussian(2), new()),
        Job("job-shake-2048", 2048, () => Psfs.Shake(19, seed: 1), new()),
        Job("job-patches-490", 490, () => Psfs.Shake(19, seed: 1), new() { Prior = Prior.Patches, SetsOutliersAside = true }),
        Job("job-error-bars-490", 490, () => Psfs.Shake(19, seed: 1), new() { FindsErrorBars = true }),
    ];

    private static LatticeSpectrum Spectrum => new(0.6, [0, 0.1, 0.1], 0);

    private static Case OnTorus(string name, Func<Torus, AlignedBuffer<double>, AlignedBuffer<double>, Action> work) =>
        new(name, MachineLimits.Bandwidth, () =>
        {
            var torus = new Torus(Period, Period, WorkerTeam.Shared);
            AlignedBuffer<double> symbol = new(torus.SymbolLength), x = Case.RandomVector(Frame.Volume);
            symbol.Span.Fill(1);
            return new(work(torus, symbol, x), x.Bytes, torus, symbol, x);
        });

    private static Workload Ring(int holeStride)
    {
        var torus = new Torus(Period, Period, WorkerTeam.Shared);
        var ring = new RingSolver(torus, Frame, mostHoles: 1000);
        AlignedBuffer<double> b = Case.RandomVector(Frame.Volume), z = new(Frame.Volume);
        using (AlignedBuffer<double> symbol = new(torus.SymbolLength))
        {
            Spectrum.Fill(torus, symbol);
            ring.SetCovariance(1000, symbol.Span);
        }

        for (int hole = holeStride; hole > 0 && hole < Frame.Volume; hole += holeStride)
        {
            ring.TryAddHole(hole);
            b.Span[hole] = 0;
        }

        // With no tolerance it takes all ten steps.
        void Solve()
        {
            b.Span.CopyTo(z.Span);
            ring.Solve(z.Span, tolerance: 0, mostSteps: 10);
        }

        return new(Solve, b.Bytes, ring, torus, b, z);
    }

    private static Workload Lap()
    {
        var lapping = new Lapping(Frame, Period, Extension.Reflect, WorkerTeam.Shared);
        AlignedBuffer<double> x = Case.RandomVector(Frame.Volume), lapped = new(Period.Volume);
        void Run()
        {
            lapping.Spread(x.Span, lapped.Span);
            lapping.Fold(lapped.Span, x.Span);
        }

        return new(Run, 2 * (x.Bytes + lapped.Bytes), x, lapped);
    }

    private static Workload Search()
    {
        var space = new SearchSpace((int)Frame.Volume, WorkerTeam.Shared);
        AlignedBuffer<double> b = Case.RandomVector(Frame.Volume);
        double[] products = new double[SearchSpace.ProductCount];
        space.Clear(b.Span);
        b.Span.CopyTo(space.Direction);
        b.Span.CopyTo(space.DirectionImage);
        void Run()
        {
            space.FindProducts(products);
            space.Move(-0.5, 0.5, 1, 1, b.Span);
        }

        // Seven vectors are read twice, and five are written.
        return new(Run, 19 * b.Bytes, space, b);
    }

    /// <summary>From data to solution, with the set-up and the learning.</summary>
    private static Case Job(string name, int side, Func<Picture> createPsf, InversionOptions options) =>
        new(name, MachineLimits.Bandwidth, () => Job(side, createPsf(), options));

    private static Workload Job(int side, Picture psf, InversionOptions options)
    {
        const double Sigma = 0.005;
        var blur = new BlurOperator([side, side], psf.Values.Span, [psf.Rows, psf.Columns]);
        double[] scene = new double[blur.Columns];
        blur.ExtendFrame(Phantoms.Satellite(side).Values.Span, scene);
        AlignedBuffer<double> data = Case.RandomVector(blur.Rows), clean = new(blur.Rows);
        blur.Apply(scene, clean.Span);
        VectorPasses.Combine(WorkerTeam.Shared, Sigma * Math.Sqrt(12), data.Span, 1, clean.Span, data.Span);
        return new(() => Inversion.Run(blur, data.Span, options), data.Bytes, blur, data, clean);
    }
}
