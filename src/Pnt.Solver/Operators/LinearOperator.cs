namespace Pnt.Solver;

/// <summary>
/// A forward model A, known only by its products. Make a built-in one with a static method or <see cref="BlurOperator"/>, or
/// derive your own and check it with <see cref="AdjointMismatch"/>.
/// </summary>
/// <remarks>A built-in operator owns scratch memory, so it serves one thread at a time, and throws if a second one calls.</remarks>
public abstract partial class LinearOperator : IDisposable
{
    /// <summary>The most data, and the most unknowns, that a problem can have.</summary>
    public const int MaxSize = Limits.Size;

    private readonly UseGuard _guard;
    private readonly LinearOperator? _wrapped;
    private bool? _isLikeWrapped;

    /// <summary>Describes a model whose data and unknowns are plain vectors.</summary>
    /// <param name="rows">The number of data, m.</param>
    /// <param name="columns">The number of unknowns, n.</param>
    protected LinearOperator(int rows, int columns)
        : this(new ModelLayout([Guard.Size(rows)], [Guard.Size(columns)]))
    {
    }

    /// <summary>Describes a model whose data or unknowns lie on a grid.</summary>
    /// <param name="layout">The shapes, and any margin.</param>
    protected LinearOperator(ModelLayout layout)
        : this(layout, OperatorTraits.None)
    {
    }

    /// <summary>
    /// Describes a model that wraps another, to count or scale its products for instance. It takes over the other's layout, its excerpts,
    /// and whether it is a blur or a scan. It does not dispose the other.
    /// </summary>
    /// <param name="wrapped">The model whose products yours calls.</param>
    protected LinearOperator(LinearOperator wrapped)
        : this((wrapped ?? throw new ArgumentNullException(nameof(wrapped))).Layout, wrapped.Traits) => _wrapped = wrapped;

    private protected LinearOperator(ModelLayout layout, OperatorTraits traits)
    {
        ArgumentNullException.ThrowIfNull(layout);
        Layout = layout;
        Traits = traits;
        Rows = layout.DataLength;
        Columns = layout.GridLength;
        _guard = new(this);
    }

    /// <summary>The number of data, m.</summary>
    public int Rows { get; }

    /// <summary>The number of unknowns, n.</summary>
    public int Columns { get; }

    /// <summary>The shapes of the data and of the unknowns.</summary>
    public ModelLayout Layout { get; }

    /// <summary>The native memory that a built-in operator holds, in bytes; 0 for your own.</summary>
    public long NativeBytes => Map?.Bytes ?? 0;

    internal OperatorTraits Traits { get; }

    internal virtual ILinearMap? Map => null;

    /// <summary>Null unless it is a convolution. A wrapper is one only if it leaves the products as they are.</summary>
    internal virtual BlurForm? Form => _wrapped?.Form is { } form && (_isLikeWrapped ??= HasProductsOf(_wrapped)) ? form : null;

    /// <summary>The same for the line integrals of an X-ray scan.</summary>
    internal virtual Scan? Scan => _wrapped?.Scan is { } scan && (_isLikeWrapped ??= HasProductsOf(_wrapped)) ? scan : null;

    /// <summary>Null unless it stands for a model that is not linear.</summary>
    internal virtual Linearization? Nonlinear => null;

    /// <summary>The entries, if they are all stored, so that one pass over them can serve both products.</summary>
    internal DenseRows? Matrix { get; private init; }

    /// <summary>Whether it has <see cref="ApplyBoth"/>.</summary>
    internal virtual bool IsOnePass => Matrix is not null;

    /// <summary>Computes output = A input.</summary>
    /// <param name="input"><see cref="Columns"/> values.</param>
    /// <param name="output"><see cref="Rows"/> values, apart from the input.</param>
    public void Apply(ReadOnlySpan<double> input, Span<double> output)
    {
        using UseGuard.Scope scope = Enter();
        Require.Product(input, Columns, output, Rows);
        ApplyCore(input, output);
    }

    /// <summary>Computes output = Aᵀ input.</summary>
    /// <param name="input"><see cref="Rows"/> values.</param>
    /// <param name="output"><see cref="Columns"/> values, apart from the input.</param>
    public void ApplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        using UseGuard.Scope scope = Enter();
        Require.Product(input, Rows, output, Columns);
        ApplyTransposeCore(input, output);
    }

    /// <summary>The adjoint test: compares (A x)ᵀ y with xᵀ (Aᵀ y) on random vectors.</summary>
    /// <param name="seed">Picks the vectors.</param>
    /// <returns>The relative difference. It is below about 1e-12 when the transpose is right, and near 1 when it is unrelated.</returns>
    public double AdjointMismatch(int seed = 0)
    {
        const int Trials = 3;
        var random = new SeededRandom(seed);
        double[] x = new double[Columns], y = new double[Rows], ax = new double[Rows], aty = new double[Columns];
        double worst = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            random.FillNormal(x);
            random.FillNormal(y);
            Apply(x, ax);
            ApplyTranspose(y, aty);
            var (forward, _, axSquared) = VectorPasses.Moments(CallingThread.Team, y, ax);
            var (backward, _, atySquared) = VectorPasses.Moments(CallingThread.Team, x, aty);

            // Against unit normal vectors, this is the typical size of either side.
            double scale = Math.Sqrt(Math.Max(axSquared, atySquared));
            worst = Math.Max(worst, scale == 0 ? 0 : Math.Abs(forward - backward) / scale);
        }

        return worst;
    }

    /// <summary>
    /// Offers a small part of the problem, on which a prior can be learned in far less time than on the whole. A blur offers its most
    /// detailed crop, and a scan some of its views. A wrapper offers what it wraps, so override this if it changes more than a factor.
    /// </summary>
    /// <param name="purpose">What the part is for.</param>
    /// <param name="data"><see cref="Rows"/> values, with NaN for those that are left out.</param>
    /// <returns>The part, or null if there is none much smaller than the whole.</returns>
    public virtual Excerpt? CreateExcerpt(ExcerptPurpose purpose, ReadOnlySpan<double> data) => _wrapped?.CreateExcerpt(purpose, data);

    /// <summary>
    /// Offers a preconditioner to a solver of the default method, which then uses it for every solve and disposes it. A blur needs none
    /// of yours: the solver has its own for that.
    /// </summary>
    /// <param name="prior">The solver's prior covariance N.</param>
    /// <param name="noise">Its noise. That of an <see cref="Inversion"/> changes from frame to frame.</param>
    /// <returns>The preconditioner, or null for none.</returns>
    public virtual Preconditioner? CreatePreconditioner(Covariance prior, NoiseModel noise) => _wrapped?.CreatePreconditioner(prior, noise);

    /// <summary>Frees the operator's memory. Later products throw <see cref="ObjectDisposedException"/>.</summary>
    public void Dispose()
    {
        if (_guard.TryClose())
        {
            Dispose(true);
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>The threads for work on this model.</summary>
    internal WorkerTeam TeamFor(SolverOptions options) => options.Team ?? Traits.Team ?? WorkerTeam.Shared;

    /// <inheritdoc cref="RowMatrix.MultiplyBoth"/>
    internal virtual void ApplyBoth(
        ReadOnlySpan<double> w, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> s, Span<double> g)
    {
        using UseGuard.Scope scope = Enter();
        Matrix!.MultiplyBoth(w, a, x, b, y, s, g);
    }

    internal UseGuard.Scope Enter() => Map is null ? _guard.EnterShared() : _guard.Enter();

    /// <summary>Overwrites the output with A input. The lengths are checked. The same input must always give the same output.</summary>
    /// <param name="input"><see cref="Columns"/> values.</param>
    /// <param name="output"><see cref="Rows"/> values, with any content.</param>
    protected abstract void ApplyCore(ReadOnlySpan<double> input, Span<double> output);

    /// <summary>Overwrites the output with Aᵀ input. The lengths are checked. The same input must always give the same output.</summary>
    /// <param name="input"><see cref="Rows"/> values.</param>
    /// <param name="output"><see cref="Columns"/> values, with any content.</param>
    protected abstract void ApplyTransposeCore(ReadOnlySpan<double> input, Span<double> output);

    /// <summary>Frees what a derived operator holds.</summary>
    /// <param name="disposing">True, unless called from a finalizer.</param>
    protected virtual void Dispose(bool disposing) => Map?.Dispose();

    private bool HasProductsOf(LinearOperator other)
    {
        double[] x = new double[Columns], ours = new double[Rows], theirs = new double[Rows];
        new SeededRandom(0).FillSigns(x);
        Apply(x, ours);
        other.Apply(x, theirs);
        return ours.AsSpan().SequenceEqual(theirs);
    }
}
