namespace Pnt.Kernels.Tests;

/// <summary>The expected values were computed to 40 digits with mpmath.</summary>
public class SpecialFunctionTests
{
    private const double Tolerance = 1e-13;

    [Theory]
    [InlineData(0.001, 999.42377248459545)]
    [InlineData(0.3, 2.9915689876875907)]
    [InlineData(1, 1.0)]
    [InlineData(2.5, 1.329340388179137)]
    [InlineData(11.99, 38953748.92880896)]
    [InlineData(12, 39916800.0)]
    [InlineData(40.25, 5.1177621318451415e+46)]
    public void Gamma_has_thirteen_digits(double x, double expected) =>
        Numbers.AssertClose(expected, Gamma.Scaled(x) * Math.Pow(x, x) * Math.Exp(-x), Tolerance);

    [Theory]
    [InlineData(0, 1, 0.42102443824070833)]
    [InlineData(0, 1e-08, 18.536612259610778)]
    [InlineData(0.01, 0.001, 7.0300031436416574)]
    [InlineData(0.3, 2, 0.11603697434811926)]
    [InlineData(1, 0.1, 9.8538447808706056)]
    [InlineData(1, 6, 0.001343919717735509)]
    [InlineData(2.2, 35, 1.4249266692411125e-16)]
    [InlineData(7, 0.5, 5837182.0103522149)]
    [InlineData(20.5, 19, 3.7150530997058533e-5)]
    public void Bessel_K_has_thirteen_digits(double nu, double z, double expected)
    {
        double kappa = double.Hypot(nu, z);
        Numbers.AssertClose(expected, Bessel.ScaledK(nu, z) * Math.Exp(-kappa) * Math.Pow((nu + kappa) / z, nu), Tolerance);
    }

    [Theory]
    [InlineData(0.001, 0.5, 0.0018473425029363977)]
    [InlineData(0.05, 1e-09, 0.87554604041613127)]
    [InlineData(0.8, 1.3, 0.40863943856512169)]
    [InlineData(1, 1e-05, 0.99999999939355715)]
    [InlineData(2, 25, 1.1708699400215966e-9)]
    [InlineData(4.7, 3, 0.57257147221459691)]
    [InlineData(60, 12, 0.54498072633867605)]
    [InlineData(300, 0.01, 0.99999991638796337)]
    [InlineData(5000, 150, 0.32462051688907674)]
    public void Matern_has_thirteen_digits_at_any_order(double nu, double z, double expected) =>
        Numbers.AssertClose(expected, Bessel.Matern(nu, z), Tolerance);

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.5)]
    [InlineData(2.5)]
    [InlineData(3.5)]
    public void Half_integer_formulas_agree_with_the_general_one(double nu)
    {
        foreach (double distance in new[] { 0, 1e-4, 0.3, 2, 9 })
        {
            Numbers.AssertClose(Bessel.Matern(nu, Math.Sqrt(2 * nu) * distance), RadialProfile.Matern(nu).At(distance), Tolerance);
        }
    }

    [Fact]
    public void Matern_tends_to_the_Gaussian() =>
        Numbers.AssertClose(Math.Exp(-0.5 * 1.3 * 1.3), RadialProfile.Matern(1e12).At(1.3), 1e-11);
}
