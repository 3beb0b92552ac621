namespace Pnt.Perf;

/// <summary>Vector passes and stored matrices, sized to miss every cache; and the projector, which stores nothing.</summary>
internal static class MatrixCases
{
    private const int Length = MachineLimits.OutOfCache / 4;
    private const int DenseSide = 7001;
    private const int BasisCount = 61;

    private static readonly WorkerTeam Team = WorkerTeam.Shared;

    public static Case[] All =>
    [
        Pass("pass-moments", 2, (x, y, _) => VectorPasses.Moments(Team, x.Span, y.Span)),
        Pass("pass-combine", 3, (x, y, _) => VectorPasses.Combine(Team, 0.5, x.Span, 0.5, y.Span, y.Span)),
        Pass("pass-weighted", 5, (x, y, w) => VectorPasses.CombineWeighted(Team, w.Span, 1, x.Span, 1, y.Span, y.Span)),
        new("pass-reorthogonalize", MachineLimits.Bandwidth, Reorthogonalize),
        .. Case.BothWays("dense", MachineLimits.Bandwidth, Dense),
        new("dense-one-pass", MachineLimits.Bandwidth, () => OnePass(Dense())),
        .. Case.BothWays("sparse", MachineLimits.Bandwidth, () => Spherical(384)),
        .. Case.BothWays("parallel-beam-512", MachineLimits.Peak, () => Tomography(isFan: false)),
        .. Case.BothWays("fan-beam-512", MachineLimits.Peak, () => Tomography(isFan: true)),
    ];

    private static Case Pass(string name, int streams, Action<AlignedBuffer<double>, AlignedBuffer<double>, AlignedBuffer<double>> pass) =>
        new(name, MachineLimits.Bandwidth, () =>
        {
            AlignedBuffer<double> x = Case.RandomVector(Length), y = Case.RandomVector(Length), w = Case.RandomVector(Length);
            return new(() => pass(x, y, w), streams * x.Bytes, x, y, w);
        });

    private static Workload Reorthogonalize()
    {
        var basis = new VectorStack(BasisCount, MachineLimits.OutOfCache / BasisCount, Team);
        AlignedBuffer<double> s = Case.RandomVector(basis.Length), sum = Case.RandomVector(basis.Length);
        double[] coefficients = new double[BasisCount];
        for (int j = 0; j < BasisCount; j++)
        {
            s.Span.CopyTo(basis[j]);
        }

        return new(
            () =>
            {
                basis.Project(s.Span, coefficients);
                basis.Accumulate(coefficients, sum.Span);
            },
            (2.0 * BasisCount + 3) * s.Bytes,
            basis,
            s,
            sum);
    }

    private static (LinearOperator, double) Dense()
    {
        using AlignedBuffer<double> values = Case.RandomVector(DenseSide * DenseSide);
        double[] matrix = HugePages.Array<double>(DenseSide * DenseSide);
        values.Span.CopyTo(matrix);
        return (LinearOperator.Dense(DenseSide, DenseSide, matrix), values.Bytes);
    }

    private static (LinearOperator, double) Spherical(int size)
    {
        double[] degrees = [.. Enumerable.Range(0, size).Select(i => 360.0 * i / size)];
        LinearOperator model = LinearOperator.SphericalMeans(size, degrees, size * 3 / 2, 1);
        return (model, ((RowMatrix)model.Map!).MatrixBytes);
    }

    private static Workload OnePass((LinearOperator Model, double Bytes) problem)
    {
        var matrix = (RowMatrix)problem.Model.Map!;
        AlignedBuffer<double> x = Case.RandomVector(matrix.Columns),
            g = Case.RandomVector(matrix.Columns),
            s = Case.RandomVector(matrix.Rows);
        return new(() => matrix.MultiplyBoth([], 1, x.Span, 0.5, s.Span, s.Span, g.Span), problem.Bytes, problem.Model, x, g, s);
    }

    /// <summary>The work is that of the same matrix stored, in which each pixel meets about two detectors in each view.</summary>
    private static (LinearOperator, double) Tomography(bool isFan)
    {
        const int Size = 512, Views = 360;
        var geometry = new ScanGeometry
        {
            Degrees = Enumerable.Range(0, Views).Select(view => (isFan ? 360.0 : 180.0) * view / Views).ToArray(),
            Detectors = Size,
            Size = Size,
            SourceToAxis = isFan ? 2 * Size : null,
            SourceToDetector = isFan ? 3 * Size : null,
        };
        return (LinearOperator.Tomography(geometry), 2.0 * 2 * Size * Size * Views);
    }
}
