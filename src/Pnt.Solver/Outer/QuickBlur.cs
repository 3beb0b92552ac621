namespace Pnt.Solver;

/// <summary>A dense blur of a volume, with the part of its PSF left out that is far below the noise.</summary>
internal static class QuickBlur
{
    // The products may be wrong by this share of the noise, and within these shares of the PSF's norm.
    private const double ShareOfNoise = 0.5, LeastError = 1e-4, MostError = 0.04;

    /// <summary>Takes the noise over the size of the signal. Returns null unless it is the cheaper. The caller disposes it.</summary>
    public static LinearOperator? TryCreate(LinearOperator model, double noiseShare, WorkerTeam team)
    {
        if (!Suits(model))
        {
            return null;
        }

        BlurForm blur = model.Form!;
        double error = Math.Clamp(ShareOfNoise * noiseShare, LeastError, MostError);
        StencilModes? modes = StencilModes.TryCreate(blur.Stencil, error);
        return modes is not null && ModalConvolution.CostOf(modes, blur.Stencil.Shape, blur.Frame) < blur.Cost &&
            ModalConvolution.BytesFor(modes, blur.Stencil.Shape, blur.Frame, team) <= MostBytes(model)
            ? new BuiltInOperator(model.Layout, model.Traits, new ModalConvolution(modes, blur.Stencil.Shape, blur.Frame, team))
            : null;
    }

    public static long MostBytes(LinearOperator model) => Suits(model) ? 8L * sizeof(double) * model.Columns : 0;

    private static bool Suits(LinearOperator model) => model.Form is { Boundary: Boundary.Unknown, Stencil.Shape.Planes: > 1 };
}
