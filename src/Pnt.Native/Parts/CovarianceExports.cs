using static Pnt.Native.Pointers;

namespace Pnt.Native;

/// <summary>The priors and the noise.</summary>
internal static unsafe class CovarianceExports
{
    [UnmanagedCallersOnly(EntryPoint = "pnt_prior_identity")]
    public static int Identity(int size, nint* created) => Handles.Create(created, () => Covariance.Identity(size, Library.Team));

    [UnmanagedCallersOnly(EntryPoint = "pnt_prior_on_grid")]
    public static int OnGrid(KernelStruct* kernel, nint* created) => Handles.Create(created, () =>
    {
        KernelStruct given = To(kernel);
        return Covariance.OnGrid(given.ToKernel(), given.Grid(), given.Spacings(), Library.Team);
    });

    [UnmanagedCallersOnly(EntryPoint = "pnt_prior_dense")]
    public static int Dense(int size, double* values, nint* created) =>
        Handles.Create(created, () => Covariance.Dense(size, Borrow(values, (long)size * size), Library.Team));

    [UnmanagedCallersOnly(EntryPoint = "pnt_noise_white")]
    public static int White(int size, double standardDeviation, nint* created) =>
        Handles.Create(created, () => NoiseModel.White(size, standardDeviation));

    [UnmanagedCallersOnly(EntryPoint = "pnt_noise_diagonal")]
    public static int Diagonal(int size, double* standardDeviations, nint* created) =>
        Handles.Create(created, () => NoiseModel.Diagonal(Span(standardDeviations, size)));

    [UnmanagedCallersOnly(EntryPoint = "pnt_noise_correlated")]
    public static int Correlated(int size, double* covariance, byte* leftOut, nint* created) => Handles.Create(created, () =>
            NoiseModel.Correlated(
                size,
                Span(covariance, (long)size * size),
                Array.ConvertAll(Optional(leftOut, size).ToArray(), mark => mark != 0), Library.Team));
}
