namespace Pnt.Perf;

/// <summary>One case's result.</summary>
/// <param name="Name">The case.</param>
/// <param name="Seconds">The median time of its best round.</param>
/// <param name="Rate">Its operations or bytes each second.</param>
/// <param name="Limit">What it is a share of.</param>
/// <param name="Share">The rate over the limit's rate in the same run.</param>
/// <param name="Noise">How far its second-best round was behind the best, as a fraction.</param>
internal sealed record Figure(string Name, double Seconds, double Rate, string Limit, double Share, double Noise);
