namespace Pnt.Solver;

internal static class MapCost
{
    // A user's operator is taken to cost this many passes over its vectors: enough that saving steps is worth some work.
    private const double UnknownCostPasses = 100;

    /// <summary>The cost of one product with a built-in map, or with a user's if there is none.</summary>
    public static double Of(ILinearMap? map, double vectorLength) => map?.Cost ?? UnknownCostPasses * vectorLength;
}
