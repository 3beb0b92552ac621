namespace Pnt.Solver;

/// <summary>‖A φ‖² for each cosine φ of a patch: how well the data show that coefficient.</summary>
internal static class PatchResponse
{
    private const int Side = Cosines.Length;

    public static double[] Of(Scene scene) =>
        scene.Model.Form is { HasSpectrum: true } blur ? OfBlur(blur.Stencil.Taps, blur.Axes.Move(blur.Stencil.Shape)) : ByProducts(scene);

    /// <summary>The sum over the lags of the PSF's correlation with itself, times that of the cosine.</summary>
    private static double[] OfBlur(double[] taps, Extent shape)
    {
        double[] responses = new double[Side * Side];
        for (int down = 0; down < Math.Min(Side, shape.Rows); down++)
        {
            for (int across = 1 - Math.Min(Side, shape.Columns); across < Math.Min(Side, shape.Columns); across++)
            {
                double overlap = 0;
                int length = shape.Columns - Math.Abs(across);
                for (int row = 0; row + down < shape.Rows; row++)
                {
                    overlap += Lines.Dot(
                        taps.AsSpan(row * shape.Columns + Math.Max(-across, 0), length),
                        taps.AsSpan((row + down) * shape.Columns + Math.Max(across, 0), length));
                }

                double[] ofRows = Overlaps(down), ofColumns = Overlaps(Math.Abs(across));
                for (int i = 0; i < responses.Length; i++)
                {
                    responses[i] += (down == 0 ? 1 : 2) * overlap * ofRows[i / Side] * ofColumns[i % Side];
                }
            }
        }

        return responses;
    }

    private static double[] Overlaps(int lag)
    {
        double[] overlaps = new double[Side];
        for (int frequency = 0; frequency < Side; frequency++)
        {
            for (int point = 0; point + lag < Side; point++)
            {
                overlaps[frequency] += Cosines.At(frequency, point) * Cosines.At(frequency, point + lag);
            }
        }

        return overlaps;
    }

    /// <summary>Each product has the cosine in every patch of the grid, with random signs.</summary>
    private static double[] ByProducts(Scene scene)
    {
        Extent grid = new ActiveAxes(scene.Grid).Move(scene.Grid);
        int patchesAcross = Simd.DivideUp(grid.Columns, Side);
        double[] signs = new double[Simd.DivideUp(grid.Rows, Side) * patchesAcross], responses = new double[Side * Side];
        double[] x = new double[scene.Model.Columns], image = new double[scene.Model.Rows];
        double[] basis = [.. Enumerable.Range(0, Side * Side).Select(i => Cosines.At(i / Side, i % Side))];
        new SeededRandom(0).FillSigns(signs);
        for (int frequency = 0; frequency < responses.Length; frequency++)
        {
            for (int i = 0; i < x.Length; i++)
            {
                var (row, column) = Math.DivRem(i, grid.Columns);
                x[i] = signs[row / Side * patchesAcross + column / Side] *
                    basis[frequency / Side * Side + row % Side] * basis[frequency % Side * Side + column % Side];
            }

            scene.Model.Apply(x, image);
            responses[frequency] = Lines.Dot(image, image) / Lines.Dot(x, x);
        }

        return responses;
    }
}
