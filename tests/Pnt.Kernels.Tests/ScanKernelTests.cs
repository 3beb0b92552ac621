using CsCheck;

namespace Pnt.Kernels.Tests;

/// <summary>The projectors that have slices or edges in the lanes, and the cone's.</summary>
public unsafe class ScanKernelTests
{
    private static readonly Gen<Scan> Scans = Gen.Select(Gen.Int[1, 70], Gen.Int[1, 80], Gen.Int[1, 20], Gen.Double[-0.6, 0.6], Gen.Bool)
        .Select(c =>
        {
            var (size, detectors, views, logPitch, isFan) = c;
            double pitch = Math.Pow(10, logPitch);
            var scan = new Scan(size, 1, [0, 90, .. Numbers.Uniform(views, size).Times(400)], detectors, pitch, detectors * 0.45);
            return isFan ? scan with { SourceToAxis = size, SourceToDetector = 1.3 * size + detectors * pitch } : scan;
        });

    private static readonly Gen<Scan> Cones =
        Gen.Select(Gen.Int[1, 19], Gen.Int[1, 21], Gen.Int[1, 37], Gen.Int[1, 35], Gen.Double[-0.5, 0.5])
        .Select(c =>
        {
            var (size, detectors, rows, slices, logPitch) = c;
            double pitch = 1.5 * Math.Pow(10, logPitch), source = size + detectors * pitch;
            double[] degrees = [0, 90, .. Numbers.Uniform(rows % 7 == 0 ? 70 : 6, size).Times(400)];
            return new Scan(size, 1, degrees, detectors, pitch, detectors * 0.45, source, 1.5 * source)
            {
                Rows = rows,
                CentreRow = 0.4 * rows,
                Slices = slices,
                CentreSlice = 0.55 * slices,
            };
        });

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_slice_and_a_block_match_overlaps_computed_one_by_one(bool isBlock) => Scans.Holds(20, scan =>
    {
        ScanLayout layout = ScanLayout.Of(scan.Views % 2 == 0 ? scan : scan with { Radius = scan.Size * 0.45 }, isBlock);
        AssertMatches(layout, add => ProjectorTests.Entries(scan, (ray, pixel, value) =>
        {
            for (int lane = 0; lane < layout.Depth && value != 0; lane++)
            {
                add(ray, lane, pixel, lane, value);
            }
        }));
    });

    [Fact]
    public void A_cone_matches_them_in_single_precision() =>
        Cones.Holds(
            15, scan => AssertMatches(ScanLayout.Of(scan with { Radius = scan.Size * 0.6 }, isBlock: true), add => ConeEntries(scan, add)));

    [Fact]
    public void A_part_of_a_cone_is_that_block_of_them_and_its_band_misses_none() => Cones.Holds(15, whole =>
    {
        Scan scan = whole with { Radius = whole.Size * 0.6 };
        Interval slices = Interval.Shares(scan.Slices, Math.Min(3, scan.Slices))[scan.Rows % Math.Min(3, scan.Slices)];
        Interval held = slices.Widened(1, scan.Slices), rows = scan.RowsReachedBy(slices);
        AssertMatches(ScanLayout.OfPart(scan, slices, held, rows), add => ConeEntries(scan, (ray, row, pixel, slice, value) =>
        {
            var (start, end) = scan.Chord(pixel / scan.Size);
            if (slices.Contains(slice) && pixel % scan.Size >= start && pixel % scan.Size < end)
            {
                Assert.True(rows.Contains(row));
                add(ray, row - rows.Start, pixel, slice - held.Start, value);
            }
        }));
    });

    [Fact]
    public void And_in_double_precision_with_its_exact_transpose() => Cones.Holds(15, scan => Twin.AssertMatches(
        team => new ConeMap(scan, team),
        scan.Views * scan.Rows * scan.Detectors,
        scan.Slices * scan.Size * scan.Size,
        add => ConeEntries(scan, (ray, row, pixel, slice, value) => add(
            (ray / scan.Detectors * scan.Rows + row) * scan.Detectors + ray % scan.Detectors, slice * scan.Size * scan.Size + pixel,
                value)),
        1e-11));

    [Fact]
    public void A_cone_gives_the_exact_projections_of_balls()
    {
        double[] degrees = [0, 33, 45, 100, 190, 271];
        double[] exact = Balls.Usual.Project(degrees, 70, 33.2, rows: 60, source: 90, centerRow: 21.5);
        using var cone = new ConeMap(
            new(64, 1, degrees, 70, 1.5, 33.2, 90, 135) { Rows = 60, CentreRow = 21.5, Slices = 60, CentreSlice = 21.5 }, Twin.Three);
        double[] found = new double[exact.Length];

        cone.Multiply(Balls.Usual.Volume(64, 60), found);

        Numbers.AssertClose(exact, found, 0.015);
    }

    private static void ConeEntries(Scan scan, Action<int, int, int, int, double> add) => ProjectorTests.Entries(scan, (ray, pixel, fan) =>
    {
        var (sin, cos) = Math.SinCos(scan.Degrees[ray / scan.Detectors] * Math.PI / 180);
        double x = pixel % scan.Size - (scan.Size - 1) / 2.0, y = (scan.Size - 1) / 2.0 - pixel / scan.Size;
        double rowsPerSlice = scan.SourceToDetector / (scan.SourceToAxis - x * sin + y * cos) / scan.Pitch;
        double flat = double.Hypot(scan.SourceToDetector, (ray % scan.Detectors - scan.Centre) * scan.Pitch);
        for (int slice = 0; slice < scan.Slices && fan > 0; slice++)
        {
            double middle = scan.CentreRow + (slice - scan.CentreSlice) * rowsPerSlice;
            for (int row = 0; row < scan.Rows; row++)
            {
                double overlap = Math.Min(row + 0.5, middle + rowsPerSlice / 2) - Math.Max(row - 0.5, middle - rowsPerSlice / 2);
                if (overlap > 0)
                {
                    add(ray, row, pixel, slice, fan * overlap * double.Hypot(flat, (row - scan.CentreRow) * scan.Pitch) / flat);
                }
            }
        }
    });

    /// <summary>An entry is a ray and its row, a pixel and its slice, and a value. Both products have the same bits on any team.</summary>
    private static void AssertMatches(ScanLayout layout, Action<Action<int, int, int, int, double>> entries)
    {
        Scan scan = layout.Scan;
        bool IsInside(long i) =>
            i % layout.RowStride / layout.Depth is var column && scan.Chord((int)(i / layout.RowStride)) is var chord &&
            column >= chord.Start && column < chord.End &&
            layout.Slices.Contains(layout.Held.Start + (int)(i % layout.RowStride % layout.Depth));
        float[] x = [.. Numbers.Uniform(layout.ImageLength, 1).Select((value, i) => IsInside(i) ? 1 + (float)value : 0)];
        float[] y = [.. Numbers.Uniform(layout.DataLength, 2).Select(value => (float)value)];
        double[] forward = new double[y.Length], back = new double[x.Length];
        entries((ray, row, pixel, slice, value) =>
        {
            long i = layout.DataIndex(ray / scan.Detectors, ray % scan.Detectors) + row;
            long j = layout.ImageIndex(pixel / scan.Size, pixel % scan.Size) + slice;
            forward[i] += value * x[j];
            back[j] += IsInside(j) ? value * y[i] : 0;
        });

        (double[] Forward, double[] Back) Products(WorkerTeam team)
        {
            using IScanProjector<float> projector = ScanProjectors.Create(layout, team);
            float[] data = new float[y.Length], image = new float[x.Length];
            fixed (float* px = x, py = y, pData = data, pImage = image)
            {
                for (int twice = 0; twice < 2; twice++)
                {
                    projector.Project(px, pData);
                    projector.BackProject(py, pImage);
                }
            }

            return ([.. data.Select(value => (double)value)], [.. image.Select((value, i) => IsInside(i) ? value : 0.0)]);
        }

        var (alone, shared) = (Products(Twin.One), Products(Twin.Three));
        Numbers.AssertClose(forward, alone.Forward, 2e-5);
        Numbers.AssertClose(back, alone.Back, 5e-5);
        Assert.Equal(alone.Forward, shared.Forward);
        Assert.Equal(alone.Back, shared.Back);
    }
}
