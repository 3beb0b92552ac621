namespace Pnt.Solver;

/// <summary>Follows a reconstruction.</summary>
internal interface IPassListener
{
    /// <summary>
    /// Takes the share of the work that is done, and the steps if they were on the finest grid. Returns whether to go on.
    /// </summary>
    bool Passed(double share, ImageSteps? finest);
}
