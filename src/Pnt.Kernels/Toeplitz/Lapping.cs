namespace Pnt.Kernels;

/// <summary>
/// Lays a frame on a larger torus, continued past its edges by a rule, and folds a torus back. The fold is the transpose, and a window
/// whose squares add up to 1 over each point's copies makes the pair an isometry. So a filter between them stays positive definite.
/// </summary>
internal sealed unsafe class Lapping(Extent frame, Extent period, Extension extension, WorkerTeam team, bool isWindowed = true)
{
    private const int LinesPerChunk = 16;

    private readonly Axis _planes = new(frame.Planes, period.Planes, extension, isWindowed);
    private readonly Axis _rows = new(frame.Rows, period.Rows, extension, isWindowed);
    private readonly Axis _columns = new(frame.Columns, period.Columns, extension, isWindowed);

    /// <summary>The frame's index that a point of the torus copies, or −1.</summary>
    public int SourceOf(int index)
    {
        var (line, column) = Math.DivRem(index, period.Columns);
        int sourceLine = SourceLine(line);
        return sourceLine < 0 || _columns.Sources[column] < 0 ? -1 : sourceLine * frame.Columns + _columns.Sources[column];
    }

    /// <summary>Any scales multiply the frame's values on the way.</summary>
    public void Spread(ReadOnlySpan<double> values, Span<double> torus, ReadOnlySpan<double> scales = default) =>
        Run(values, torus, scales, isFold: false);

    public void Fold(ReadOnlySpan<double> torus, Span<double> values, ReadOnlySpan<double> scales = default) =>
        Run(values, torus, scales, isFold: true);

    private int SourceLine(int line)
    {
        int plane = _planes.Sources[line / period.Rows];
        int row = _rows.Sources[line % period.Rows];
        return plane < 0 || row < 0 ? -1 : plane * frame.Rows + row;
    }

    private void Run(ReadOnlySpan<double> values, ReadOnlySpan<double> torus, ReadOnlySpan<double> scales, bool isFold)
    {
        Require.Length(scales, scales.IsEmpty ? 0 : frame.Volume);
        Require.Product(values, frame.Volume, torus, period.Volume);
        int lines = isFold ? frame.Planes * frame.Rows : period.Planes * period.Rows;
        fixed (double* small = values, large = torus, factors = scales)
        {
            team.Run(new LineJob(this, small, large, factors, lines, isFold), Simd.DivideUp(lines, LinesPerChunk));
        }
    }

    private void SpreadLine<T>(int line, double* values, double* torus, double* scales)
        where T : unmanaged, ILanes<T>
    {
        double* target = torus + (long)line * period.Columns;
        int sourceLine = SourceLine(line);
        RowCopy.Clear<T>(target, period.Columns);
        if (sourceLine >= 0)
        {
            double* source = values + (long)sourceLine * frame.Columns;
            double weight = _planes.Weights[line / period.Rows] * _rows.Weights[line % period.Rows];
            double* factors = scales is null ? null : scales + (long)sourceLine * frame.Columns;
            AddWeighted<T>(weight, source, target);
            Scale(target, factors);
            for (int column = frame.Columns; column < period.Columns; column++)
            {
                int copied = Math.Max(_columns.Sources[column], 0);
                target[column] = weight * _columns.Weights[column] * source[copied] * (factors is null ? 1 : factors[copied]);
            }
        }
    }

    private void FoldLine<T>(int line, double* torus, double* values, double* scales)
        where T : unmanaged, ILanes<T>
    {
        double* target = values + (long)line * frame.Columns;
        RowCopy.Clear<T>(target, frame.Columns);
        var (ownPlane, ownRow) = Math.DivRem(line, frame.Rows);
        for (int copy = 0; copy < 4; copy++)
        {
            int plane = copy < 2 ? ownPlane : _planes.Copies[ownPlane];
            int row = copy % 2 == 0 ? ownRow : _rows.Copies[ownRow];
            if (plane >= 0 && row >= 0)
            {
                double* source = torus + ((long)plane * period.Rows + row) * period.Columns;
                double weight = _planes.Weights[plane] * _rows.Weights[row];
                AddWeighted<T>(weight, source, target);
                for (int column = frame.Columns; column < period.Columns; column++)
                {
                    target[Math.Max(_columns.Sources[column], 0)] += weight * _columns.Weights[column] * source[column];
                }
            }
        }

        Scale(target, scales is null ? null : scales + (long)line * frame.Columns);
    }

    private void Scale(double* line, double* factors)
    {
        if (factors is not null)
        {
            Span<double> values = new(line, frame.Columns);
            Lines.Window(values, 0, 1, new(factors, frame.Columns), values);
        }
    }

    /// <summary>target += weight × window × source, over the frame's columns.</summary>
    private void AddWeighted<T>(double weight, double* source, double* target)
        where T : unmanaged, ILanes<T>
    {
        fixed (double* window = _columns.Weights)
        {
            int column = 0;
            for (; column + T.Count <= frame.Columns; column += T.Count)
            {
                T factor = T.Broadcast(weight) * T.Load(window + column);
                T.Store(target + column, T.MultiplyAdd(factor, T.Load(source + column), T.Load(target + column)));
            }

            for (; column < frame.Columns; column++)
            {
                target[column] += weight * window[column] * source[column];
            }
        }
    }

    /// <summary>Along one axis: each torus point's source and weight, and each frame point's copy outside the frame. None is −1.</summary>
    private sealed class Axis
    {
        public Axis(int length, int period, Extension extension, bool isWindowed)
        {
            Sources = [.. Enumerable.Range(0, period).Select(i => i < length ? i : -1)];
            Weights = [.. Sources.Select(source => source < 0 ? 0.0 : 1)];
            Copies = [.. Enumerable.Repeat(-1, length)];
            int reach = extension == Extension.Zero ? 0 : Math.Min(period - length, length) / 2;
            for (int depth = 0; depth < reach; depth++)
            {
                var (outside, inside) = !isWindowed ? (1, 1) : double.SinCosPi((1 - double.SinPi((depth + 0.5) / reach / 2)) / 4);
                Weights[depth] = Weights[length - 1 - depth] = inside;
                Weights[length + depth] = Weights[period - 1 - depth] = outside;
                Link(length + depth, extension.Source(length + depth, length));
                Link(period - 1 - depth, extension.Source(-1 - depth, length));
            }
        }

        public int[] Sources { get; }

        public double[] Weights { get; }

        public int[] Copies { get; }

        private void Link(int copy, int source)
        {
            Sources[copy] = source;
            Copies[source] = copy;
        }
    }

    private readonly struct LineJob(Lapping lapping, double* values, double* torus, double* scales, int lines, bool isFold) : IJob
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            for (int line = chunk * LinesPerChunk; line < Math.Min(lines, (chunk + 1L) * LinesPerChunk); line++)
            {
                if (isFold)
                {
                    lapping.FoldLine<T>(line, torus, values, scales);
                }
                else
                {
                    lapping.SpreadLine<T>(line, values, torus, scales);
                }
            }
        }
    }
}
