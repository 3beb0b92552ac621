namespace Pnt.Kernels;

/// <summary>
/// Filters each row of each view along its detectors, with a different row in each lane and each part of a complex number.
/// </summary>
internal sealed unsafe class ViewFilter : IDisposable
{
    private readonly ScanLayout _layout;
    private readonly WorkerTeam _team;
    private readonly LaneTransform _transform;
    private readonly double[] _symbol;
    private readonly WorkerScratch _scratch;
    private readonly RowEnds _ends;

    public ViewFilter(ScanLayout layout, RowEnds ends, WorkerTeam team)
    {
        _layout = layout;
        _team = team;
        _ends = ends;
        _transform = new(LengthFor(layout));
        _symbol = new double[Length];
        _scratch = new(team.ThreadCount, (long)Length * Simd.SingleLanes);
    }

    /// <summary>That of the transform.</summary>
    public int Length => _transform.Length;

    private long Lines => (long)_layout.Scan.Views * _layout.DataDepth;

    public static long MostBytes(ScanLayout layout, WorkerTeam team) =>
        sizeof(double) * (8L + team.ThreadCount * Simd.SingleLanes) * LengthFor(layout);

    /// <summary>Takes the gain at each frequency, from 0 to ½ in cycles for each detector.</summary>
    public void SetGains(Func<double, double> gain)
    {
        for (int frequency = 0; frequency < Length; frequency++)
        {
            _symbol[_transform.PositionOf(frequency)] = gain((double)Math.Min(frequency, Length - frequency) / Length) / Length;
        }
    }

    /// <summary>target = keep × target + the filtered values, times a factor for each view. The two may be the same.</summary>
    public void Apply(float* values, double[] factors, float keep, float* target) =>
        _team.Run(new FilterJob(this, values, factors, keep, target), (int)((Lines + Simd.SingleLanes - 1) / Simd.SingleLanes));

    public void Dispose() => _scratch.Dispose();

    private static int LengthFor(ScanLayout layout) => LaneTransform.LengthFor(2 * layout.Scan.Detectors);

    private void Extend<T>(double* buffer)
        where T : unmanaged, ILanes<T>
    {
        int count = _layout.Scan.Detectors, width = 2 * T.Count, gap = Length - count;
        for (int i = 0; i < gap; i++)
        {
            bool isAfter = 2 * i < gap;
            int distance = Math.Min(isAfter ? i : gap - 1 - i, count - 1), inward = _ends == RowEnds.Mirrored ? distance : 0;
            double fade = _ends == RowEnds.Faded ? 0.5 + 0.5 * double.CosPi(2.0 * distance / gap) : 1;
            var end = ComplexLanes<T>.Load(buffer + (isAfter ? count - 1 - inward : inward) * width);
            (T.Broadcast(fade) * end).Store(buffer + (count + i) * width);
        }
    }

    private readonly struct FilterJob(ViewFilter filter, float* values, double[] factors, float keep, float* target) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            ScanLayout layout = filter._layout;
            nint width = 2 * T.Count, count = layout.Scan.Detectors, depth = layout.DataDepth;
            nint lines = (nint)Math.Min(width, filter.Lines - chunk * width);
            int view = (int)(chunk * width / depth);

            // The lines are rows of one view, or else views of one row.
            nint start = (nint)layout.DataIndex(view, 0) + chunk * width % depth, across = depth == 1 ? layout.ViewStride : 1;
            double* buffer = filter._scratch[worker], scales = stackalloc double[Simd.SingleLine];
            for (nint j = 0; j < count; j++)
            {
                for (nint line = 0; line < width; line++)
                {
                    buffer[j * width + line] = line < lines ? values[start + j * depth + line * across] : 0;
                }
            }

            filter.Extend<T>(buffer);
            filter._transform.Forward<T>(buffer, width);
            for (int i = 0; i < filter._symbol.Length; i++)
            {
                (T.Broadcast(filter._symbol[i]) * ComplexLanes<T>.Load(buffer + i * width)).Store(buffer + i * width);
            }

            filter._transform.Inverse<T>(buffer, width);
            for (int line = 0; line < lines; line++)
            {
                scales[line] = factors[depth == 1 ? view + line : view];
            }

            for (nint j = 0; j < count; j++)
            {
                float* point = target + start + j * depth;
                for (nint line = 0; line < lines; line++, point += across)
                {
                    *point = keep * *point + (float)(scales[line] * buffer[j * width + line]);
                }
            }
        }
    }
}
