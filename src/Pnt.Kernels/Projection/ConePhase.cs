namespace Pnt.Kernels;

/// <summary>The steps of a <see cref="ConeProjector{TValue}"/>.</summary>
internal enum ConePhase
{
    SumColumns,
    Project,
    SumViews,
    BackProject,
}
