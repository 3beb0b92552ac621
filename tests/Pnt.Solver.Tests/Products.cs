namespace Pnt.Solver.Tests;

internal static class Products
{
    public static double[] Times(this LinearOperator model, double[] x)
    {
        double[] y = new double[model.Rows];
        model.Apply(x, y);
        return y;
    }

    public static double[] TimesTransposed(this LinearOperator model, double[] y)
    {
        double[] x = new double[model.Columns];
        model.ApplyTranspose(y, x);
        return x;
    }

    public static double[] Times(this Covariance prior, double[] x)
    {
        double[] y = new double[prior.Size];
        prior.Apply(x, y);
        return y;
    }
}
