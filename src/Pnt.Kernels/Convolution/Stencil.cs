using CommunityToolkit.HighPerformance;

namespace Pnt.Kernels;

/// <summary>The weights of a correlation: output[p] = Σ Taps[q] × input[p + q + Offset].</summary>
internal sealed record Stencil(double[] Taps, Extent Shape, Extent Offset)
{
    /// <summary>Keeps to the plain sum over the taps, so that a benchmark can time the micro-kernel itself.</summary>
    public bool IsDirectOnly { get; init; }

    /// <summary>The stencil of a true convolution with a point spread function.</summary>
    public static Stencil OfConvolution(ReadOnlySpan<double> psf, Extent shape, Extent centre) =>
        new Stencil(psf.ToArray(), shape, default(Extent) - centre).Transposed();

    /// <summary>How far the stencil reads before its output.</summary>
    public Extent ReachBefore => (default(Extent) - Offset).AtLeastZero();

    /// <summary>How far the stencil reads after its output.</summary>
    public Extent ReachAfter => (Offset + Shape - 1).AtLeastZero();

    public ReadOnlyMemory2D<double> Plane(int plane) => new(Taps, plane * Shape.Rows * Shape.Columns, Shape.Rows, Shape.Columns, 0);

    public bool IsEvenOnEachAxis()
    {
        bool isEven = Offset + Offset + Shape - 1 == default;
        for (int line = 0; line < Shape.Planes * Shape.Rows && isEven; line++)
        {
            var (plane, row) = Math.DivRem(line, Shape.Rows);
            Span<double> own = Line(plane, row);
            isEven = own.SequenceEqual(Line(Shape.Planes - 1 - plane, row)) && own.SequenceEqual(Line(plane, Shape.Rows - 1 - row));
            for (int column = 0; column < own.Length / 2; column++)
            {
                isEven &= own[column] == own[^(column + 1)];
            }
        }

        return isEven;

        Span<double> Line(int plane, int row) => Taps.AsSpan((plane * Shape.Rows + row) * Shape.Columns, Shape.Columns);
    }

    /// <summary>The transpose on an unbounded grid.</summary>
    public Stencil Transposed()
    {
        double[] reversed = [.. Taps];
        Array.Reverse(reversed);
        return this with { Taps = reversed, Offset = default(Extent) - (Offset + Shape - 1) };
    }

    /// <summary>Drops the outer planes, rows and columns whose taps are lost in the rounding of the largest.</summary>
    public Stencil Trimmed()
    {
        const double Negligible = 1e-18;
        double floor = Negligible * Taps.Max(Math.Abs);
        Extent low = Shape;
        Extent high = default;
        for (int line = 0; line < Shape.Planes * Shape.Rows; line++)
        {
            var (plane, row) = Math.DivRem(line, Shape.Rows);
            for (int column = 0; column < Shape.Columns; column++)
            {
                if (Math.Abs(Taps[line * Shape.Columns + column]) > floor)
                {
                    low = new(Math.Min(low.Planes, plane), Math.Min(low.Rows, row), Math.Min(low.Columns, column));
                    high = new(plane + 1, Math.Max(high.Rows, row + 1), Math.Max(high.Columns, column + 1));
                }
            }
        }

        if (high == default)
        {
            return new([0], new(1, 1, 1), default);
        }

        Extent kept = high - low;
        double[] taps = new double[kept.Volume];
        for (int plane = 0; plane < kept.Planes; plane++)
        {
            Plane(low.Planes + plane).Span.Slice(low.Rows, low.Columns, kept.Rows, kept.Columns)
                .CopyTo(taps.AsSpan(plane * kept.Rows * kept.Columns));
        }

        return new(taps, kept, Offset + low);
    }
}
