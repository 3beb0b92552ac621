namespace Pnt.Solver;

/// <summary>Convolution of a signal, image or volume with a point spread function (PSF). Arrays are row-major.</summary>
public sealed class BlurOperator : LinearOperator
{
    // The data that are enough for each purpose.
    private const int DataForPrior = 160 * 160, DataForNoise = 64 * 64;

    private readonly Convolution _convolution;
    private readonly Stencil _stencil;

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
        : base(LayoutOf(frame, rank, stencil, boundary), new() { Team = team, PsfGain = stencil.Taps.Sum(Math.Abs) })
    {
        _stencil = stencil;
        _convolution = boundary switch
        {
            Boundary.Unknown => Convolution.Cropped(stencil, frame, team),
            Boundary.Reflect => Convolution.Extended(stencil, frame, Extension.Reflect, team),
            Boundary.Zero => Convolution.Extended(stencil, frame, Extension.Zero, team),
            Boundary.Periodic => Convolution.Extended(stencil, frame, Extension.Periodic, team),
            Boundary.Replicate => Convolution.Extended(stencil, frame, Extension.Replicate, team),
            _ => throw new ArgumentOutOfRangeException(nameof(boundary)),
        };
        Form = new(stencil, boundary, frame, Extent.From(Layout.Grid)) { Cost = _convolution.Cost };
    }

    /// <summary>The grid of the unknowns, and so of the prior: the frame, with its margin under <see cref="Boundary.Unknown"/>.</summary>
    public ReadOnlySpan<int> SolutionShape => Layout.Grid;

    internal override BlurForm Form { get; }

    internal override ILinearMap Map => _convolution;

    /// <summary>Copies the frame out of a solution, leaving any margin behind.</summary>
    /// <param name="solution"><see cref="LinearOperator.Columns"/> values.</param>
    /// <param name="frame"><see cref="LinearOperator.Rows"/> values, apart from the solution.</param>
    public void CopyFrame(ReadOnlySpan<double> solution, Span<double> frame)
    {
        Require.Product(solution, Columns, frame, Rows);
        Layout.CopyFrame(solution, frame);
    }

    /// <summary>The reverse of <see cref="CopyFrame"/>, for a prior mean: any margin takes the nearest value of the frame.</summary>
    /// <param name="frame"><see cref="LinearOperator.Rows"/> values.</param>
    /// <param name="solution"><see cref="LinearOperator.Columns"/> values, apart from the frame.</param>
    public void ExtendFrame(ReadOnlySpan<double> frame, Span<double> solution)
    {
        Require.Product(frame, Rows, solution, Columns);
        Layout.ExtendFrame(frame, solution);
    }

    /// <inheritdoc/>
    public override Excerpt? CreateExcerpt(ExcerptPurpose purpose, ReadOnlySpan<double> data)
    {
        Require.Length(data, Rows);
        Extent frame = Extent.From(Layout.DataShape);
        Extent crop = DetailedCrop.Shape(frame, _stencil.Shape, purpose == ExcerptPurpose.Prior ? DataForPrior : DataForNoise);
        if (2 * crop.Volume > frame.Volume)
        {
            return null;
        }

        var blur = new BlurOperator(crop, Layout.Grid.Length, _stencil, Boundary.Unknown, Traits.Team!);
        return new(blur, DetailedCrop.Find(frame, crop, data));
    }

    internal static BlurOperator Of(BlurForm form, int rank, WorkerTeam team) => new(form.Frame, rank, form.Stencil, form.Boundary, team);

    /// <inheritdoc/>
    protected override void ApplyCore(ReadOnlySpan<double> input, Span<double> output) => _convolution.Multiply(input, output);

    /// <inheritdoc/>
    protected override void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output) =>
        _convolution.MultiplyTranspose(input, output);

    private static ModelLayout LayoutOf(Extent frame, int rank, Stencil stencil, Boundary boundary)
    {
        int[] shape = frame.ToArray(rank);
        return boundary == Boundary.Unknown
            ? new(shape, (stencil.ReachBefore + frame + stencil.ReachAfter).ToArray(rank), shape, stencil.ReachBefore.ToArray(rank))
            : new(shape, shape);
    }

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
