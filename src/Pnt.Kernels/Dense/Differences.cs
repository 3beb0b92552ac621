using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Pnt.Kernels;

/// <summary>
/// The forward differences D along each axis of a grid, each times a factor, and 0 at the axis's last index. A field has one grid of values
/// for each axis that has more than one point.
/// </summary>
internal sealed unsafe class Differences
{
    private readonly WorkerTeam _team;
    private readonly Extent _grid;
    private readonly (double Plane, double Row, double Column) _factors;
    private readonly int _linesPerChunk;

    /// <summary>There is a factor for each of the three axes.</summary>
    public Differences(Extent grid, ReadOnlySpan<double> factors, WorkerTeam team)
    {
        const int LeastChunk = 4096;
        _team = team;
        _grid = grid;
        _factors = (factors[0], factors[1], factors[2]);
        _linesPerChunk = Math.Max(Simd.DivideUp(LeastChunk, grid.Columns), Simd.DivideUp(grid.Planes * grid.Rows, Chunks.MaxCount));
        FieldLength = FieldLengthOf(grid);
    }

    private interface IStep
    {
        /// <summary>Handles a register of points, and returns what they add to a sum.</summary>
        T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>;
    }

    public long FieldLength { get; }

    public static long FieldLengthOf(Extent grid) => grid.Volume * grid.ToArray(3).Count(length => length > 1);

    /// <summary>target = a DᵀD x + b y, where the target may be y. Returns ‖D x‖².</summary>
    public double AddLaplacian(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> target)
    {
        Require.Product(x, _grid.Volume, target, _grid.Volume);
        Require.Length(y, _grid.Volume);
        fixed (double* px = x, py = y, pz = target)
        {
            return Run(new LaplacianStep(a, px, b, py, pz));
        }
    }

    /// <summary>The same with a weight W on the differences that begin at each point: a DᵀW D x + b y. Returns xᵀDᵀW D x.</summary>
    public double AddLaplacian(
        double a, ReadOnlySpan<double> x, ReadOnlySpan<double> weights, double b, ReadOnlySpan<double> y, Span<double> target)
    {
        Require.Product(x, _grid.Volume, target, _grid.Volume);
        Require.Length(weights, _grid.Volume);
        Require.Length(y, _grid.Volume);
        fixed (double* px = x, pw = weights, py = y, pz = target)
        {
            return Run(new WeightedStep(a, px, pw, b, py, pz));
        }
    }

    /// <summary>target = a Dᵀ field + b y, where the target may be y. Returns ‖Dᵀ field‖².</summary>
    public double AddTransposed(double a, ReadOnlySpan<double> field, double b, ReadOnlySpan<double> y, Span<double> target)
    {
        Require.Product(field, FieldLength, target, _grid.Volume);
        Require.Length(y, _grid.Volume);
        fixed (double* pf = field, py = y, pz = target)
        {
            return Run(new TransposedStep(a, pf, b, py, pz));
        }
    }

    /// <summary>
    /// A step of the alternating direction method for total variation. With q = D x + dual, the new dual is q cut to a length of at most
    /// the limit at each point, and pull = (q − dual) − dual. Returns the squared change of the dual.
    /// </summary>
    public double Split(ReadOnlySpan<double> x, double limit, Span<double> dual, Span<double> pull)
    {
        Require.Length(x, _grid.Volume);
        Require.Product(dual, FieldLength, pull, FieldLength);
        fixed (double* px = x, pu = dual, pg = pull)
        {
            return Run(new SplitStep(px, limit, pu, pg));
        }
    }

    /// <summary>
    /// target = the squared length of D x at each point, spread by so many pairs of steps of diffusion. Returns its mean.
    /// </summary>
    public double CopySquares(ReadOnlySpan<double> x, int spreads, Span<double> target, Span<double> scratch)
    {
        Require.Product(x, _grid.Volume, target, _grid.Volume);
        double sum;
        fixed (double* px = x, pz = target)
        {
            sum = Run(new SquaresStep(px, pz));
        }

        Spread(spreads, target, scratch);
        return sum / _grid.Volume;
    }

    /// <summary>Averages each value with its neighbours, twice for each spread.</summary>
    public void Spread(int spreads, Span<double> target, Span<double> scratch)
    {
        // A point keeps as much as it gives to each neighbour.
        double rate = -1 / (1 + 2 * (_factors.Plane * _factors.Plane + _factors.Row * _factors.Row + _factors.Column * _factors.Column));
        for (int pair = 0; pair < spreads; pair++)
        {
            AddLaplacian(rate, target, 1, target, scratch);
            AddLaplacian(rate, scratch, 1, scratch, target);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Forward<T>(double* x, in Axis axis)
        where T : unmanaged, ILanes<T> => T.Broadcast(axis.Factor) * (T.Load(x + axis.After) - T.Load(x));

    [MethodImpl(AggressiveInlining)]
    private static T Square<T>(T a, T b, T c)
        where T : unmanaged, ILanes<T> => T.MultiplyAdd(a, a, T.MultiplyAdd(b, b, c * c));

    private double Run<TStep>(TStep step)
        where TStep : struct, IStep
    {
        int count = Simd.DivideUp(_grid.Planes * _grid.Rows, _linesPerChunk);
        double* partials = stackalloc double[count];
        _team.Run(new LineJob<TStep>(this, step, partials), count);
        double sum = 0;
        for (int chunk = 0; chunk < count; chunk++)
        {
            sum += partials[chunk];
        }

        return sum;
    }

    /// <summary>The distances to a point's neighbours, or 0 for one that is missing, and where the axis's part of a field begins.</summary>
    private readonly record struct Axis(nint Before, nint After, double Factor, nint Part)
    {
        public static Axis At(int index, int length, nint stride, double factor, nint part) =>
            new(index > 0 ? stride : 0, index < length - 1 ? stride : 0, factor, part);
    }

    private readonly record struct Neighbours(Axis Plane, Axis Row, Axis Column);

    private readonly struct LineJob<TStep>(Differences owner, TStep step, double* partials) : IJob
        where TStep : struct, IStep
    {
        public void Run<T>(int chunk, int worker)
            where T : unmanaged, ILanes<T>
        {
            var (planes, rows, columns) = owner._grid;
            nint rowPart = planes > 1 ? (nint)owner._grid.Volume : 0, columnPart = rowPart + (rows > 1 ? (nint)owner._grid.Volume : 0);
            TStep local = step;
            T sum = default;
            LanesScalar ends = default;
            for (int line = chunk * owner._linesPerChunk; line < Math.Min(planes * rows, (chunk + 1L) * owner._linesPerChunk); line++)
            {
                Neighbours near = new(
                    Axis.At(line / rows, planes, (nint)rows * columns, owner._factors.Plane, 0),
                    Axis.At(line % rows, rows, columns, owner._factors.Row, rowPart),
                    new(1, 1, owner._factors.Column, columnPart));
                nint start = (nint)line * columns;
                int column = 1;
                for (; column + T.Count < columns; column += T.Count)
                {
                    sum += local.At<T>(start + column, near);
                }

                // The rest, and then the first.
                for (; column <= columns; column++)
                {
                    Axis own = Axis.At(column % columns, columns, 1, owner._factors.Column, columnPart);
                    ends += local.At<LanesScalar>(start + column % columns, near with { Column = own });
                }
            }

            partials[chunk] = T.Sum(sum) + LanesScalar.Sum(ends);
        }
    }

    private readonly struct LaplacianStep(double a, double* x, double b, double* y, double* z) : IStep
    {
        [MethodImpl(AggressiveInlining)]
        public T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>
        {
            T squares = default;
            T sum = Along(x + i, near.Plane, ref squares) + Along(x + i, near.Row, ref squares) + Along(x + i, near.Column, ref squares);
            T.Store(z + i, T.MultiplyAdd(T.Broadcast(a), sum, T.Broadcast(b) * T.Load(y + i)));
            return squares;
        }

        [MethodImpl(AggressiveInlining)]
        private static T Along<T>(double* at, in Axis axis, ref T squares)
            where T : unmanaged, ILanes<T>
        {
            T factor = T.Broadcast(axis.Factor), ahead = Forward<T>(at, axis);
            squares = T.MultiplyAdd(ahead, ahead, squares);
            return factor * (factor * (T.Load(at) - T.Load(at - axis.Before)) - ahead);
        }
    }

    private readonly struct WeightedStep(double a, double* x, double* w, double b, double* y, double* z) : IStep
    {
        [MethodImpl(AggressiveInlining)]
        public T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>
        {
            T squares = default;
            T sum = Along(i, near.Plane, ref squares) + Along(i, near.Row, ref squares) + Along(i, near.Column, ref squares);
            T.Store(z + i, T.MultiplyAdd(T.Broadcast(a), sum, T.Broadcast(b) * T.Load(y + i)));
            return squares;
        }

        [MethodImpl(AggressiveInlining)]
        private T Along<T>(nint i, in Axis axis, ref T squares)
            where T : unmanaged, ILanes<T>
        {
            T factor = T.Broadcast(axis.Factor), ahead = Forward<T>(x + i, axis), pull = T.Load(w + i) * ahead;
            squares = T.MultiplyAdd(pull, ahead, squares);
            return factor * (factor * T.Load(w + i - axis.Before) * (T.Load(x + i) - T.Load(x + i - axis.Before)) - pull);
        }
    }

    private readonly struct TransposedStep(double a, double* field, double b, double* y, double* z) : IStep
    {
        [MethodImpl(AggressiveInlining)]
        public T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>
        {
            T sum = Along<T>(field + i, near.Plane) + Along<T>(field + i, near.Row) + Along<T>(field + i, near.Column);
            T.Store(z + i, T.MultiplyAdd(T.Broadcast(a), sum, T.Broadcast(b) * T.Load(y + i)));
            return sum * sum;
        }

        [MethodImpl(AggressiveInlining)]
        private static T Along<T>(double* at, in Axis axis)
            where T : unmanaged, ILanes<T> => T.Broadcast(axis.Factor) *
            ((axis.Before == 0 ? default : T.Load(at + axis.Part - axis.Before)) - (axis.After == 0 ? default : T.Load(at + axis.Part)));
    }

    private readonly struct SplitStep(double* x, double limit, double* dual, double* pull) : IStep
    {
        [MethodImpl(AggressiveInlining)]
        public T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>
        {
            T plane = Sum<T>(i, near.Plane), row = Sum<T>(i, near.Row), column = Sum<T>(i, near.Column);
            T share = T.Broadcast(limit) / T.Max(T.Sqrt(Square(plane, row, column)), T.Broadcast(limit));
            return Square(Cut(i, near.Plane, plane, share), Cut(i, near.Row, row, share), Cut(i, near.Column, column, share));
        }

        [MethodImpl(AggressiveInlining)]
        private T Sum<T>(nint i, in Axis axis)
            where T : unmanaged, ILanes<T> => axis.After == 0 ? default : Forward<T>(x + i, axis) + T.Load(dual + axis.Part + i);

        [MethodImpl(AggressiveInlining)]
        private T Cut<T>(nint i, in Axis axis, T sum, T share)
            where T : unmanaged, ILanes<T>
        {
            if (axis.After == 0)
            {
                return default;
            }

            T cut = share * sum, change = cut - T.Load(dual + axis.Part + i);
            T.Store(dual + axis.Part + i, cut);
            T.Store(pull + axis.Part + i, sum - cut - cut);
            return change;
        }
    }

    private readonly struct SquaresStep(double* x, double* z) : IStep
    {
        [MethodImpl(AggressiveInlining)]
        public T At<T>(nint i, in Neighbours near)
            where T : unmanaged, ILanes<T>
        {
            T square = Square(Forward<T>(x + i, near.Plane), Forward<T>(x + i, near.Row), Forward<T>(x + i, near.Column));
            T.Store(z + i, square);
            return square;
        }
    }
}
