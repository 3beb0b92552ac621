namespace Pnt.Solver;

/// <summary>
/// Cuts a large frame into overlapping tiles of one shape. A tile's weight is 0 near an edge that lies inside the frame, where it lacks
/// its neighbour's data, and then rises smoothly. The weights add up to 1 at every point.
/// </summary>
internal sealed class Tiling
{
    // Tiles of about this many values repeat little work, and a frame of a few of them is quicker to solve whole.
    private const int TileValues = 1 << 20, FewestTiles = 4;

    // The effect of an edge fades over some widths of the PSF, and over some points even if that is narrow.
    private const int WidthsPerOverlap = 4, PictureOverlap = 96, VolumeOverlap = 32;

    // A tile is at least this many overlaps long.
    private const int OverlapsPerTile = 6;

    private readonly Extent _frame;
    private readonly Axis[] _axes;

    private Tiling(Extent frame, Axis[] axes)
    {
        _frame = frame;
        _axes = axes;
        Tile = Extent.From([.. axes.Select(axis => axis.Side)]);
        Count = axes.Aggregate(1, (product, axis) => product * axis.Starts.Length);
    }

    public Extent Tile { get; }

    public int Count { get; }

    /// <summary>The tiles for a blur, or null if it is better solved whole. A test may ask for smaller ones.</summary>
    public static Tiling? For(BlurForm blur, int? tileValues = null)
    {
        int rank = blur.Axes.Rank;
        if (rank < 2 || blur.Frame.Volume <= (long)FewestTiles * (tileValues ?? TileValues))
        {
            return null;
        }

        int side = (int)Math.Round(Math.Pow(tileValues ?? TileValues, 1.0 / rank));
        int least = Math.Min(rank == 2 ? PictureOverlap : VolumeOverlap, side / 3);
        Axis Cut(int axis)
        {
            int length = blur.Frame[axis], overlap = Math.Max(least, WidthsPerOverlap * blur.Stencil.Shape[axis]);
            int longest = Math.Max(side, OverlapsPerTile * overlap);
            int count = length <= longest ? 1 : Simd.DivideUp(length - overlap, longest - overlap);

            // A tile that fills its torus has the narrowest ring, and the quickest solve.
            int ring = blur.Grid[axis] - length + BlurTorus.Gap;
            int filled = LaneTransform.LengthFor(Simd.DivideUp(length + (count - 1) * overlap, count) + ring) - ring;
            return new(length, Math.Min(length, filled), count);
        }

        return new Tiling(blur.Frame, [Cut(0), Cut(1), Cut(2)]) is { Count: > 1 } tiling ? tiling : null;
    }

    /// <summary>Copies a tile out of a frame. The values of each lie a stride apart.</summary>
    public void Gather(int tile, ReadOnlySpan<double> frame, int frameStride, Span<double> values, int stride)
    {
        for (int line = 0; line < Tile.Planes * Tile.Rows; line++)
        {
            ReadOnlySpan<double> source = frame[(StartOf(tile, line) * frameStride)..];
            Span<double> target = values[(line * Tile.Columns * stride)..];
            for (int column = 0; column < Tile.Columns; column++)
            {
                target[column * stride] = source[column * frameStride];
            }
        }
    }

    /// <summary>Adds a tile's values, times its weights, to a frame.</summary>
    public void Blend(int tile, ReadOnlySpan<double> values, int stride, Span<double> frame, int frameStride)
    {
        double[] weights = _axes[2].Weights[Place(tile, 2)];
        for (int line = 0; line < Tile.Planes * Tile.Rows; line++)
        {
            double weight = WeightOf(tile, line);
            ReadOnlySpan<double> source = values[(line * Tile.Columns * stride)..];
            Span<double> target = frame[(StartOf(tile, line) * frameStride)..];
            for (int column = 0; column < weights.Length && weight > 0; column++)
            {
                target[column * frameStride] += weight * weights[column] * source[column * stride];
            }
        }
    }

    /// <summary>Counts a tile's marks where no other tile has more weight, and copies those to a frame unless it is empty.</summary>
    public int Merge(int tile, ReadOnlySpan<bool> marks, Span<bool> frame, int stride)
    {
        int count = 0;
        for (int line = 0; line < Tile.Planes * Tile.Rows; line++)
        {
            ReadOnlySpan<bool> source = marks.Slice(line * Tile.Columns * stride, (Tile.Columns - 1) * stride + 1);
            bool hasMarks = Owns(tile, 0, line / Tile.Rows) && Owns(tile, 1, line % Tile.Rows) && source.Contains(true);
            for (int column = 0; column < Tile.Columns && hasMarks; column++)
            {
                if (source[column * stride] && Owns(tile, 2, column))
                {
                    count++;
                    if (!frame.IsEmpty)
                    {
                        frame[(StartOf(tile, line) + column) * stride] = true;
                    }
                }
            }
        }

        return count;
    }

    /// <summary>The tile's part in the sum of a frame's squares.</summary>
    public double SumOfSquares(int tile, ReadOnlySpan<double> values, int stride)
    {
        double[] weights = _axes[2].Weights[Place(tile, 2)];
        double total = 0;
        for (int line = 0; line < Tile.Planes * Tile.Rows; line++)
        {
            ReadOnlySpan<double> source = values[(line * Tile.Columns * stride)..];
            double sum = 0;
            for (int column = 0; column < weights.Length; column++)
            {
                sum += weights[column] * source[column * stride] * source[column * stride];
            }

            total += WeightOf(tile, line) * sum;
        }

        return total;
    }

    private int Place(int tile, int axis) => axis switch
    {
        0 => tile / _axes[2].Starts.Length / _axes[1].Starts.Length,
        1 => tile / _axes[2].Starts.Length % _axes[1].Starts.Length,
        _ => tile % _axes[2].Starts.Length,
    };

    /// <summary>A tie goes to the later tile.</summary>
    private bool Owns(int tile, int axis, int at) =>
        _axes[axis].Weights[Place(tile, axis)][at] is var weight && (2 * at < Tile[axis] ? weight >= 0.5 : weight > 0.5);

    private int StartOf(int tile, int line)
    {
        int plane = _axes[0].Starts[Place(tile, 0)] + line / Tile.Rows;
        int row = _axes[1].Starts[Place(tile, 1)] + line % Tile.Rows;
        return (plane * _frame.Rows + row) * _frame.Columns + _axes[2].Starts[Place(tile, 2)];
    }

    private double WeightOf(int tile, int line) =>
        _axes[0].Weights[Place(tile, 0)][line / Tile.Rows] * _axes[1].Weights[Place(tile, 1)][line % Tile.Rows];

    private sealed class Axis
    {
        public Axis(int length, int side, int count)
        {
            Side = side;
            Starts = [.. Enumerable.Range(0, count).Select(i => (int)((long)i * (length - Side) / Math.Max(count - 1, 1)))];
            Weights = [.. Starts.Select((start, i) => Enumerable.Range(start, Side).Select(at => Past(i, at) - Past(i + 1, at)).ToArray())];
        }

        public int Side { get; }

        public int[] Starts { get; }

        public double[][] Weights { get; }

        /// <summary>The weight at a point of this tile and the later ones. It rises over the middle half of their first overlap.</summary>
        private double Past(int tile, int at)
        {
            if (tile == 0 || tile == Starts.Length)
            {
                return tile == 0 ? 1 : 0;
            }

            double depth = (at + 0.5 - Starts[tile]) / (Starts[tile - 1] + Side - Starts[tile]);
            return (1 - double.CosPi(Math.Clamp(2 * depth - 0.5, 0, 1))) / 2;
        }
    }
}
