namespace Pnt.Solver;

/// <summary>Convolution of a signal, image or volume with a point spread function (PSF). Arrays are row-major.</summary>
public sealed class BlurOperator : LinearOperator
{
    private readonly Convolution _convolution;
    private readonly Stencil _stencil;
    private readonly Extent _frame;
    private readonly Extent _margin;
    private readonly int[] _solutionShape;

    /// <summary>Plans a blur.</summary>
    /// <param name="shape">The shape of the blurred data: one, two or three lengths.</param>
    /// <param name="psf">The PSF, which is copied and used as it is: scale it to sum 1 to keep the data's units.</param>
    /// <param name="psfShape">The PSF's shape. With fewer axes than the data, it acts on the last ones.</param>
    /// <param name="boundary">What lies outside the frame.</param>
    /// <param name="psfCenter">The PSF's index of no displacement. The default is half of each length, rounded down.</param>
    /// <param name="team">The threads to use; by default the shared team.</param>
    public BlurOperator(
        ReadOnlySpan<int> shape,
        ReadOnlySpan<double> psf,
        ReadOnlySpan<int> psfShape,
        Boundary boundary = Boundary.Unknown,
        ReadOnlySpan<int> psfCenter = default,
        WorkerTeam? team = null)
        : this(Guard.Shape(shape), shape.Length, ToStencil(psf, psfShape, psfCenter, shape.Length), boundary, team ?? WorkerTeam.Shared)
    {
    }

    private BlurOperator(Extent frame, int rank, Stencil stencil, Boundary boundary, WorkerTeam team)
        : base(
            (int)frame.Volume,
            Guard.Size((boundary == Boundary.Unknown ? stencil.ReachBefore + frame + stencil.ReachAfter : frame).Volume))
    {
        (_frame, _stencil) = (frame, stencil);
        _margin = boundary == Boundary.Unknown ? stencil.ReachBefore : default;
        _convolution = boundary switch
        {
            Boundary.Unknown => Convolution.Cropped(stencil, frame, team),
            Boundary.Reflect => Convolution.Extended(stencil, frame, Extension.Reflect, team),
            Boundary.Zero => Convolution.Extended(stencil, frame, Extension.Zero, team),
            Boundary.Periodic => Convolution.Extended(stencil, frame, Extension.Periodic, team),
            Boundary.Replicate => Convolution.Extended(stencil, frame, Extension.Replicate, team),
            _ => throw new ArgumentOutOfRangeException(nameof(boundary)),
        };
        _solutionShape = _convolution.InputShape.ToArray(rank);
    }

    /// <summary>The grid of the unknowns, and so of the prior: the frame, with its margin under <see cref="Boundary.Unknown"/>.</summary>
    public ReadOnlySpan<int> SolutionShape => _solutionShape;

    internal override ILinearKernel Kernel => _convolution;

    internal Extent Frame => _frame;

    internal Extent PsfShape => _stencil.Shape;

    /// <summary>The sum of the taps' sizes.</summary>
    internal double Gain => _stencil.Taps.Sum(Math.Abs);

    /// <summary>Copies the frame out of a solution, leaving any margin behind.</summary>
    /// <param name="solution"><see cref="LinearOperator.Columns"/> values.</param>
    /// <param name="frame"><see cref="LinearOperator.Rows"/> values, apart from the solution.</param>
    public void CopyFrame(ReadOnlySpan<double> solution, Span<double> frame)
    {
        Require.Product(solution, Columns, frame, Rows);
        for (int line = 0; line < _frame.Planes * _frame.Rows; line++)
        {
            solution.Slice(StartOfLine(line), _frame.Columns).CopyTo(frame[(line * _frame.Columns)..]);
        }
    }

    /// <summary>The reverse of <see cref="CopyFrame"/>, for a prior mean: any margin takes the nearest value of the frame.</summary>
    /// <param name="frame"><see cref="LinearOperator.Rows"/> values.</param>
    /// <param name="solution"><see cref="LinearOperator.Columns"/> values, apart from the frame.</param>
    public void ExtendFrame(ReadOnlySpan<double> frame, Span<double> solution)
    {
        Require.Product(frame, Rows, solution, Columns);
        Extent whole = _convolution.InputShape;
        for (int line = 0; line < whole.Planes * whole.Rows; line++)
        {
            int plane = Math.Clamp(line / whole.Rows - _margin.Planes, 0, _frame.Planes - 1);
            int row = Math.Clamp(line % whole.Rows - _margin.Rows, 0, _frame.Rows - 1);
            ReadOnlySpan<double> source = frame.Slice((plane * _frame.Rows + row) * _frame.Columns, _frame.Columns);
            Span<double> target = solution.Slice(line * whole.Columns, whole.Columns);
            target[.._margin.Columns].Fill(source[0]);
            source.CopyTo(target[_margin.Columns..]);
            target[(_margin.Columns + source.Length)..].Fill(source[^1]);
        }
    }

    /// <summary>Where a line of the frame begins among the unknowns.</summary>
    internal int StartOfLine(int line)
    {
        Extent whole = _convolution.InputShape;
        return ((line / _frame.Rows + _margin.Planes) * whole.Rows + line % _frame.Rows + _margin.Rows) * whole.Columns + _margin.Columns;
    }

    /// <summary>The same blur for a crop of the data.</summary>
    internal BlurOperator Resized(Extent frame, WorkerTeam team) => new(frame, _solutionShape.Length, _stencil, Boundary.Unknown, team);

    /// <inheritdoc/>
    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => _convolution.Multiply(input, output);

    /// <inheritdoc/>
    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) =>
        _convolution.MultiplyTranspose(input, output);

    private static Stencil ToStencil(ReadOnlySpan<double> psf, ReadOnlySpan<int> psfShape, ReadOnlySpan<int> psfCenter, int rank)
    {
        Extent shape = Guard.Shape(psfShape);
        Require.Length(psf, shape.Volume);
        Guard.AllFinite(psf);
        if (psfShape.Length > rank)
        {
            throw new ArgumentException($"The PSF has {psfShape.Length} axes, but the data have only {rank}.", nameof(psfShape));
        }

        Extent center = psfCenter.IsEmpty ? new(shape.Planes / 2, shape.Rows / 2, shape.Columns / 2) : Extent.From(psfCenter, missing: 0);
        Extent after = shape - center - 1;
        if ((!psfCenter.IsEmpty && psfCenter.Length != psfShape.Length) || center != center.AtLeastZero() || after != after.AtLeastZero())
        {
            throw new ArgumentException("The centre must be an index inside the PSF, with one number for each axis.", nameof(psfCenter));
        }

        return Stencil.OfConvolution(psf, shape, center).Trimmed();
    }
}
