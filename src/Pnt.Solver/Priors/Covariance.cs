namespace Pnt.Solver;

/// <summary>
/// A prior covariance N, known only by its products: symmetric and positive semidefinite. The prior is x ~ N(mean, λN), so
/// its scale does not matter. Make a built-in one with a static method, or derive your own.
/// </summary>
/// <remarks>A built-in covariance owns scratch memory, so it serves one thread at a time, and throws if a second one calls.</remarks>
public abstract class Covariance : IDisposable
{
    private readonly UseGuard _guard;

    /// <summary>Sets the size.</summary>
    /// <param name="size">The number of unknowns, n.</param>
    protected Covariance(int size)
    {
        Size = Guard.Size(size);
        _guard = new(this);
    }

    /// <summary>The number of unknowns, n.</summary>
    public int Size { get; }

    /// <summary>The native memory that a built-in covariance holds, in bytes; 0 for your own.</summary>
    public long NativeBytes => Map?.Bytes ?? 0;

    internal virtual ILinearMap? Map => null;

    /// <summary>The grid, if the covariance is stationary on one.</summary>
    internal Extent? Grid { get; private init; }

    /// <summary>Null unless it is stationary.</summary>
    internal PriorForm? Form { get; private init; }

    /// <summary>The entries, if they are stored.</summary>
    private DenseRows? Matrix { get; init; }

    /// <summary>Independent unknowns: standard Tikhonov regularization.</summary>
    /// <param name="size">The number of unknowns.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static Covariance Identity(int size, WorkerTeam? team = null) =>
        new BuiltInCovariance(size, new ShiftedMap(null, 1, size, team ?? WorkerTeam.Shared)) { Form = PriorForm.Identity };

    /// <summary>A full matrix. It is pinned, not copied, and must not change until the covariance is disposed.</summary>
    /// <param name="size">The number of unknowns.</param>
    /// <param name="values">The size² entries of a symmetric positive semidefinite matrix.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static Covariance Dense(int size, ReadOnlyMemory<double> values, WorkerTeam? team = null)
    {
        SymmetricMatrix.Check(values.Span, size, nameof(values));
        var matrix = new DenseRows(values, size, size, team ?? WorkerTeam.Shared);
        return new BuiltInCovariance(size, matrix) { Matrix = matrix };
    }

    /// <summary>A stationary covariance on a regular grid. The matrix is never formed.</summary>
    /// <param name="kernel">The correlation as a function of distance.</param>
    /// <param name="shape">The grid: one, two or three lengths, row-major.</param>
    /// <param name="spacing">
    /// The distance between grid points, in the unit of the kernel's length: one, or one for each axis. The default is 1.
    /// </param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public static Covariance OnGrid(
        CovarianceKernel kernel, ReadOnlySpan<int> shape, ReadOnlySpan<double> spacing = default, WorkerTeam? team = null)
    {
        ArgumentNullException.ThrowIfNull(kernel);
        PriorForm form = PriorForm.Of(kernel, shape, spacing);
        Extent grid = form.Grid!.Value;
        team ??= WorkerTeam.Shared;
        int size = (int)grid.Volume;
        if (form.Period is { } period)
        {
            Guard.Size(Torus.SymbolLengthOf(period), nameof(kernel));
            ActiveAxes axes = new(grid);
            var wrapped = new WrappedToeplitz(form.Spectrum(axes), axes.Move(grid), period, team);
            return new BuiltInCovariance(size, wrapped) { Grid = grid, Form = form };
        }

        double[] steps = Array.ConvertAll(form.Spacing, distance => Math.Min(distance / kernel.Length, double.MaxValue));
        ILinearMap product = ToeplitzPlanner.Plan(kernel.Profile, grid, (steps[0], steps[1], steps[2]), team);
        return new BuiltInCovariance(size, kernel.Nugget > 0 ? new ShiftedMap(product, kernel.Nugget, size, team) : product)
        {
            Grid = grid,
            Form = form,
        };
    }

    /// <summary>Computes output = N input.</summary>
    /// <param name="input"><see cref="Size"/> values.</param>
    /// <param name="output"><see cref="Size"/> values, apart from the input.</param>
    public void Apply(ReadOnlySpan<double> input, Span<double> output)
    {
        using UseGuard.Scope scope = Map is null ? _guard.EnterShared() : _guard.Enter();
        Require.Product(input, Size, output, Size);
        ApplyCore(input, output);
    }

    /// <summary>Frees the covariance's memory. Later products throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_guard.TryClose())
        {
            Dispose(true);
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>The variances, from products with unit vectors: one if they are all equal, and else one each, if they are few.</summary>
    internal bool TryCopyDiagonal(Span<double> diagonal, Span<double> unit, Span<double> column)
    {
        if (Matrix is { } matrix)
        {
            for (int i = 0; i < Size; i++)
            {
                diagonal[i] = matrix[i][i];
            }

            return true;
        }

        int distinct = Form is not null ? 1 : Size;
        if (distinct > Limits.DenseSize)
        {
            return false;
        }

        unit.Clear();
        for (int i = 0; i < distinct; i++)
        {
            unit[i] = 1;
            Apply(unit, column);
            unit[i] = 0;
            diagonal[i] = column[i];
        }

        diagonal[distinct..].Fill(diagonal[0]);
        return true;
    }

    /// <summary>Forms N, for the dense methods.</summary>
    internal DenseMatrix ToMatrix()
    {
        var matrix = new DenseMatrix(Size, Size);
        double[] unit = new double[Size];
        for (int row = 0; row < Size; row++)
        {
            if (row > 0 && Grid is { } grid)
            {
                StationaryRow.Fill(grid, matrix[0], row, matrix[row]);
            }
            else
            {
                unit[row] = 1;
                Apply(unit, matrix[row]);
                unit[row] = 0;
            }
        }

        return matrix;
    }

    /// <summary>Overwrites the output with N input. The lengths are checked. The same input must always give the same output.</summary>
    /// <param name="input"><see cref="Size"/> values.</param>
    /// <param name="output"><see cref="Size"/> values, with any content.</param>
    protected abstract void ApplyCore(ReadOnlySpan<double> input, Span<double> output);

    /// <summary>Frees what a derived covariance holds.</summary>
    /// <param name="disposing">True, unless called from a finalizer.</param>
    protected virtual void Dispose(bool disposing) => Map?.Dispose();
}
