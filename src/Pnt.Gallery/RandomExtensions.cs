namespace Pnt.Gallery;

internal static class RandomExtensions
{
    /// <summary>A standard normal number, by Box–Muller.</summary>
    public static double NextNormal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
}
