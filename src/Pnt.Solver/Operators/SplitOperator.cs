namespace Pnt.Solver;

/// <summary>A model whose products the ranks make together. Any whole that it stands for still describes it, and offers excerpts.</summary>
internal sealed class SplitOperator(RowSplit split, ModelLayout layout, OperatorTraits traits, LinearOperator? whole = null)
    : BuiltInOperator(layout, traits with { Ranks = split.Ranks }, split)
{
    internal override bool IsOnePass => split.IsOnePass;

    internal override Scan? Scan => whole?.Scan;

    public override Excerpt? CreateExcerpt(ExcerptPurpose purpose, ReadOnlySpan<double> data) => whole?.CreateExcerpt(purpose, data);

    /// <summary>Gives each rank some views of a scan.</summary>
    public static LinearOperator ByViews(LinearOperator whole, Communicator ranks, WorkerTeam team)
    {
        Scan scan = whole.Scan!;
        Interval views = Interval.Shares(scan.Views, ranks.Count)[ranks.Rank];
        LinearOperator? own = views.IsEmpty ? null : new ScanOperator(scan with { Degrees = scan.Degrees[views.Start..views.End] }, team);
        return new SplitOperator(new(own, ranks), whole.Layout, whole.Traits, whole);
    }

    internal override void ApplyBoth(
        ReadOnlySpan<double> w, double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> s, Span<double> g)
    {
        using UseGuard.Scope scope = Enter();
        split.MultiplyBoth(w, a, x, b, y, s, g);
    }
}
