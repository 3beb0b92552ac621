namespace Pnt.Solver;

/// <summary>What the evidence needs to know of whitened data b, beside G = Ã N Ãᵀ.</summary>
internal interface IDataSpectrum
{
    /// <summary>About the largest eigenvalue of G.</summary>
    double Largest { get; }

    /// <summary>‖b‖².</summary>
    double DataSquared { get; }

    ProjectedFit Fit(double lambda);
}
