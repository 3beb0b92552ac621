namespace Pnt.Kernels;

/// <summary>
/// A volume's taps as a short sum: a few profiles along the planes, each times a plane that is a few outer products. A microscope's PSF
/// needs a small share of its taps in that form.
/// </summary>
internal sealed class StencilModes
{
    private const int MostTerms = 400, PowerSteps = 30;

    private StencilModes(Mode[] modes) => Modes = modes;

    public Mode[] Modes { get; }

    public int TermCount => Modes.Sum(mode => mode.Terms.Length);

    /// <summary>The modes that leave at most a share of the taps' norm, scaled to keep their sum; or null if that takes too many.</summary>
    public static StencilModes? TryCreate(Stencil stencil, double tolerance)
    {
        double[] rest = [.. stencil.Taps];
        double allowed = tolerance * tolerance * Lines.Dot(rest, rest);
        List<(double[] Profile, double[] Plane)> parts = [];
        while (Lines.Dot(rest, rest) > allowed / 4 && parts.Count < stencil.Shape.Planes)
        {
            parts.Add(TakeStrongest(rest, stencil.Shape.Planes));
        }

        // The profiles are orthonormal, so each term that is taken from a plane lowers the error by its own square.
        List<(double[] Column, double[] Row)>[] terms = [.. parts.Select(_ => new List<(double[], double[])>())];
        (double[] Column, double[] Row)[] next = [.. parts.Select(part => TakeStrongest([.. part.Plane], stencil.Shape.Rows))];
        for (int count = 0; Lines.Dot(rest, rest) + parts.Sum(part => Lines.Dot(part.Plane, part.Plane)) > allowed; count++)
        {
            if (count == MostTerms)
            {
                return null;
            }

            int best = Enumerable.Range(0, parts.Count).MaxBy(mode => Lines.Dot(next[mode].Row, next[mode].Row));
            terms[best].Add(next[best]);
            Subtract(parts[best].Plane, next[best].Column, next[best].Row);
            next[best] = TakeStrongest([.. parts[best].Plane], stencil.Shape.Rows);
        }

        double sum = parts.Zip(terms, (part, own) => part.Profile.Sum() * own.Sum(term => term.Column.Sum() * term.Row.Sum())).Sum();
        double scale = stencil.Taps.Sum() / sum is > 0.9 and < 1.1 and double near ? near : 1;
        Mode ModeOf((double[] Profile, double[]) part, List<(double[] Column, double[] Row)> own) =>
            new(Singles(part.Profile, scale), [.. own.Select(term => (Singles(term.Column, 1), Singles(term.Row, 1)))]);
        return new([.. parts.Zip(terms, ModeOf).Where(mode => mode.Terms.Length > 0)]);
    }

    private static float[] Singles(double[] values, double scale) => Array.ConvertAll(values, value => (float)(scale * value));

    /// <summary>Takes a matrix's largest outer product out of it, by the power method. The left factor has length 1.</summary>
    private static (double[] Left, double[] Right) TakeStrongest(double[] matrix, int rows)
    {
        int columns = matrix.Length / rows;
        Span<double> Row(int row) => matrix.AsSpan(row * columns, columns);
        double[] left = new double[rows], right = new double[columns];
        left[Enumerable.Range(0, rows).MaxBy(row => Lines.Dot(Row(row), Row(row)))] = 1;
        for (int step = 0; ; step++)
        {
            Array.Clear(right);
            for (int row = 0; row < rows; row++)
            {
                Lines.AddScaled(left[row], Row(row), right);
            }

            if (step == PowerSteps || Lines.Dot(right, right) == 0)
            {
                Subtract(matrix, left, right);
                return (left, right);
            }

            for (int row = 0; row < rows; row++)
            {
                left[row] = Lines.Dot(Row(row), right);
            }

            double norm = Math.Sqrt(Lines.Dot(left, left));
            left = Array.ConvertAll(left, value => value / norm);
        }
    }

    private static void Subtract(double[] matrix, double[] left, double[] right)
    {
        for (int row = 0; row < left.Length; row++)
        {
            Lines.AddScaled(-left[row], right, matrix.AsSpan(row * right.Length, right.Length));
        }
    }

    internal sealed record Mode(float[] Profile, (float[] Column, float[] Row)[] Terms);
}
