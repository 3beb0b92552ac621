namespace Pnt.Solver;

/// <summary>Whether a datum takes part in the fit, and if not, why.</summary>
internal enum Standing : byte
{
    Used,

    /// <summary>It is NaN, or the user has left it out.</summary>
    Missing,

    /// <summary>It does not fit. It comes back if a later solution explains it.</summary>
    Outlier,

    /// <summary>It is at the top of the detector's range, so the light may have been brighter.</summary>
    Saturated,

    /// <summary>It lies in a border that does not fit.</summary>
    Border,
}
