namespace Pnt.Kernels.Tests;

/// <summary>The filter and the two halves of a primal-dual step, against plain loops.</summary>
public unsafe class ScanStepTests
{
    public static TheoryData<string, int> Layouts => new() { { "slice", 23 }, { "slice", 5 }, { "block", 13 }, { "cone", 11 } };

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_filter_is_a_convolution_of_each_mirrored_row(string kind, int size)
    {
        ScanLayout layout = LayoutOf(kind, size);
        using var filter = new ViewFilter(layout, RowEnds.Mirrored, Twin.Three);
        filter.SetGains(frequency => 3 - 2 * double.CosPi(2 * frequency));
        float[] values = Random(layout.DataLength, 1), target = Random(layout.DataLength, 2);
        double[] factors = Numbers.Uniform(layout.Scan.Views, 3), expected = Wide(target);
        int last = layout.Scan.Detectors - 1;
        foreach (var (view, detector, row) in Data(layout))
        {
            float At(int j) => values[layout.DataIndex(view, Math.Clamp(j, 0, last)) + row];
            expected[layout.DataIndex(view, detector) + row] += factors[view] * (3 * At(detector) - At(detector - 1) - At(detector + 1));
        }

        fixed (float* source = values, sum = target)
        {
            filter.Apply(source, factors, keep: 1, sum);
        }

        Numbers.AssertClose(expected, Wide(target), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_datas_step_moves_the_offsets_and_weighs_the_misses(string kind, int size)
    {
        const float Step = 0.2f;
        ScanLayout layout = LayoutOf(kind, size);
        int length = (int)layout.DataLength, width = layout.ViewStride;
        using var steps = new DataSteps(layout, Twin.Three);
        float[] b = Put(steps.Data, length, 1), p = Put(steps.Precisions, length, 2, 1), y = Put(steps.Dual, length, 3), ax =
            Put(steps.Work, length, 4);
        float[] g = Put(steps.Offsets, width, 5), variance = Put(steps.OffsetVariances, width, 6, 1), limit =
            Put(steps.OffsetLimits, width, 7, 1);

        steps.Step(Step);

        double[] moved = [.. Enumerable.Range(0, width).Select(i => (double)Math.Clamp(
            (g[i] - Step * y.Where((_, k) => k % width == i).Sum()) / (1 + Step / variance[i]), -limit[i], limit[i]))];
        double[] misses = [.. b.Select((value, i) => ax[i] + 2 * moved[i % width] - g[i % width] - value)];
        Numbers.AssertClose(moved, Wide(new(steps.Offsets, width)), 1e-5);
        Numbers.AssertClose([.. misses.Select((miss, i) => (p[i] * miss - y[i]) / Math.Max(p[i], 1))], Wide(new(steps.Work, length)), 1e-5);
        Numbers.AssertClose(misses.Select((miss, i) => i % layout.Lanes == 0 ? p[i] * miss * miss : 0).Sum(), steps.MisfitOf(0), 1e-5);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_images_steps_follow_the_total_variation_within_the_disc(string kind, int size)
    {
        const double DualStep = 1.3, Step = 0.6;
        ScanLayout layout = LayoutOf(kind, size);
        Scan scan = layout.Scan;
        int length = (int)layout.ImageLength, slices = scan.IsCone ? scan.Slices : layout.Depth;
        int[] strides = scan.IsCone ? [layout.Depth, layout.RowStride, 1] : [layout.Depth, layout.RowStride];
        bool IsInside(int i) => i % layout.RowStride / layout.Depth is var column && scan.Chord(i / layout.RowStride) is var (start, end) &&
            column >= start && column < end && i % layout.RowStride % layout.Depth < slices;
        using var steps = new ImageSteps(layout, Twin.Three);
        float[] slope = Put(steps.Slope, length, 1);
        for (int lane = 0; lane < layout.Lanes; lane++)
        {
            steps.SetBounds(lane, -0.1 * lane, 0.7);
        }

        double[] x = new double[length], ahead = new double[length];
        double[][] field = Array.ConvertAll(strides, _ => new double[length]);
        for (int round = 0; round < 3; round++)
        {
            steps.Step(DualStep, Step);
            for (int i = 0; i < length - layout.RowStride; i++)
            {
                double[] moved = [.. strides.Select((stride, axis) =>
                    axis == 2 && i % layout.RowStride % layout.Depth >= slices - 1
                        ? 0
                        : field[axis][i] + DualStep * (ahead[i + stride] - ahead[i]))];
                for (int axis = 0; axis < strides.Length; axis++)
                {
                    field[axis][i] = moved[axis] / Math.Max(Numbers.Norm(moved), 1);
                }
            }

            foreach (int i in Enumerable.Range(0, length).Where(IsInside))
            {
                double old = x[i], pull = strides.Select((stride, axis) => field[axis][i] - field[axis][i - stride]).Sum();
                x[i] = Math.Clamp(old + Step * (pull - slope[i]), -0.1 * (i % layout.Lanes), 0.7);
                ahead[i] = 2 * x[i] - old;
            }
        }

        Numbers.AssertClose(x, Wide(new(steps.Image, length)), 1e-5);
        Numbers.AssertClose(ahead, Wide(new(steps.Ahead, length)), 1e-5);
    }

    private static ScanLayout LayoutOf(string kind, int size)
    {
        Scan scan = new(size, 1, Balls.Spread(19, 180), size + 4, 1, size / 2.0) { Radius = size / 2.0 - 1.1 };
        return ScanLayout.Of(kind == "cone" ? scan with { Rows = 18, Slices = 21 } : scan, isBlock: kind == "block");
    }

    private static IEnumerable<(int View, int Detector, int Row)> Data(ScanLayout layout) =>
        from view in Enumerable.Range(0, layout.Scan.Views)
        from detector in Enumerable.Range(0, layout.Scan.Detectors)
        from row in Enumerable.Range(0, layout.DataDepth)
        select (view, detector, row);

    private static float[] Random(long length, int seed, float middle = 0) =>
        [.. Numbers.Uniform(length, seed).Select(value => middle + (float)value)];

    private static float[] Put(float* target, int length, int seed, float middle = 0)
    {
        float[] values = Random(length, seed, middle);
        values.CopyTo(new Span<float>(target, length));
        return values;
    }

    private static double[] Wide(ReadOnlySpan<float> values) => Array.ConvertAll(values.ToArray(), value => (double)value);
}
