using CsCheck;

namespace Pnt.Tests;

internal static class Property
{
    /// <summary>Checks a fixed sequence of generated cases. CsCheck's own sampler seeds only its first.</summary>
    public static void Holds<T>(this Gen<T> generator, int cases, Action<T> check)
    {
        var random = new PCG(1, 20260101);
        for (int i = 0; i < cases; i++)
        {
            T value = generator.Generate(random, null, out _);
            try
            {
                check(value);
            }
            catch (Exception failure)
            {
                throw new InvalidOperationException($"Case {i} fails: {Check.Print(value)}", failure);
            }
        }
    }
}
