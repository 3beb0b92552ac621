namespace Pnt.Solver;

/// <summary>
/// A matrix whose rows lie on several ranks, in their order. Every rank has the whole of each vector, with the same bits, so that all take
/// the same branches in whatever is done with the products.
/// </summary>
internal sealed class RowSplit : ILinearMap
{
    private readonly LinearOperator? _own;
    private readonly Interval[] _parts;

    /// <summary>A rank with no rows gives null. All ranks call this together.</summary>
    public RowSplit(LinearOperator? own, Communicator ranks)
    {
        _own = own;
        Ranks = ranks;
        double cost = own is null ? 0 : MapCost.Of(own.Map, own.Rows + (double)own.Columns);
        Share[] shares =
            ranks.All(new Share(own?.Rows ?? 0, own?.Columns ?? 0, cost, own?.IsOnePass ?? true, own?.Traits.IsMatrix ?? true));
        Rows = Guard.Size(shares.Sum(share => (long)share.Rows), "rows");
        Columns = shares.Max(share => share.Columns);
        if (Array.FindIndex(shares, share => share.Rows > 0 && share.Columns != Columns) is >= 0 and int odd)
        {
            throw new ArgumentException($"Rank {odd} has {shares[odd].Columns} columns, and another {Columns}. All need as many.");
        }

        if (ranks.All(Simd.VectorBits).Distinct().Count() > 1)
        {
            throw new ArgumentException("The ranks' processors differ in their vectors' width, and so in rounding. Use one kind.");
        }

        _parts = Interval.InTurn(Array.ConvertAll(shares, share => share.Rows));
        Cost = shares.Sum(share => share.Cost);
        IsOnePass = Array.TrueForAll(shares, share => share.IsOnePass);
        IsMatrix = Array.TrueForAll(shares, share => share.IsMatrix);
    }

    public Communicator Ranks { get; }

    public int Rows { get; }

    public int Columns { get; }

    public bool IsOnePass { get; }

    public bool IsMatrix { get; }

    /// <summary>That of all the rows, so that the choices which rest on it are those of one process.</summary>
    public double Cost { get; }

    public long Bytes => _own?.NativeBytes ?? 0;

    private Interval Own => _parts[Ranks.Rank];

    public void Multiply(ReadOnlySpan<double> input, Span<double> output)
    {
        _own?.Apply(input, Own.Of(output));
        Ranks.Gather(output, _parts);
    }

    public void MultiplyTranspose(ReadOnlySpan<double> input, Span<double> output)
    {
        _own?.ApplyTranspose(Own.Of(input), output);
        AddUp(output);
    }

    /// <inheritdoc cref="RowMatrix.MultiplyBoth"/>
    public void MultiplyBoth(
        ReadOnlySpan<double> w, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> s, Span<double> g)
    {
        _own?.ApplyBoth(w.IsEmpty ? w : Own.Of(w), a, x, b, Own.Of(y), Own.Of(s), g);
        Ranks.Gather(s, _parts);
        AddUp(g);
    }

    public void Dispose() => _own?.Dispose();

    private void AddUp(Span<double> partial)
    {
        if (_own is null)
        {
            partial.Clear();
        }

        Ranks.Sum(partial);
        Ranks.Cancellation?.Compare();
    }

    private readonly record struct Share(int Rows, int Columns, double Cost, bool IsOnePass, bool IsMatrix);
}
