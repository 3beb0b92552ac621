namespace Pnt.Solver;

/// <summary>
/// A part of a large problem that stands in for it: the crop of a blur with most detail, or some of a scan's views.
/// </summary>
/// <param name="Model">The part's own model, which the caller disposes.</param>
/// <param name="Noise">The part's noise.</param>
/// <param name="Data">The part's data.</param>
/// <param name="StepFactor">How many times the part's steps the whole problem takes.</param>
internal sealed record Excerpt(LinearOperator Model, NoiseModel Noise, double[] Data, double StepFactor)
{
    // A crop must be several PSFs wide, or it is mostly margin.
    private const int PsfWidths = 4;
    private const int PlacesPerAxis = 5;
    private const int LeastViews = 32;

    /// <summary>A part with about the given number of data, or null if there is none much smaller than the whole.</summary>
    public static Excerpt? TryCut(LinearOperator model, NoiseModel noise, double[] data, int size, WorkerTeam team)
    {
        if (noise is not IndependentNoise independent)
        {
            return null;
        }

        if (model is BlurOperator blur)
        {
            Extent frame = blur.Frame, shape = Fit(frame, blur.PsfShape, size);
            return 2 * shape.Volume > frame.Volume ? null : Of(
                Places(frame - shape).Select(at => Indices(frame, at, shape)).MaxBy(crop => Detail(crop, data, independent.Weights))!,
                () => blur.Resized(shape, team),
                stepFactor: 1);
        }

        Scan? scan = (model.Kernel as Projector)?.Scan;
        if (scan is not null && Math.Min(model.Rows / size, scan.Degrees.Length / LeastViews) is > 1 and int stride)
        {
            int[] views = [.. Enumerable.Range(0, scan.Degrees.Length).Where(view => view % stride == 0)];
            Scan thinned = scan with { Degrees = Array.ConvertAll(views, view => scan.Degrees[view]) };
            return Of(
                [.. views.SelectMany(view => Enumerable.Range(view * scan.Detectors, scan.Detectors))],
                () => new KernelOperator(views.Length * scan.Detectors, model.Columns, new Projector(thinned, team)),
                Math.Sqrt(stride));
        }

        return null;

        Excerpt? Of(int[] chosen, Func<LinearOperator> build, double stepFactor)
        {
            double[] deviations = Array.ConvertAll(chosen, i =>
                1 / (independent.Weights.Length > 0 ? independent.Weights[i] : independent.Scale));
            return 2 * deviations.Count(double.IsFinite) < chosen.Length
                ? null
                : new(build(), NoiseModel.Diagonal(deviations), Array.ConvertAll(chosen, i => data[i]), stepFactor);
        }
    }

    /// <summary>As near a cube as the frame allows.</summary>
    private static Extent Fit(Extent frame, Extent psf, double size)
    {
        int[] lengths = frame.ToArray(3), widths = psf.ToArray(3);
        foreach (var (place, axis) in Enumerable.Range(0, 3).OrderBy(axis => lengths[axis]).ToArray().Index())
        {
            lengths[axis] = (int)Math.Min(lengths[axis], Math.Max(Math.Round(Math.Pow(size, 1.0 / (3 - place))), PsfWidths * widths[axis]));
            size /= lengths[axis];
        }

        return Extent.From(lengths);
    }

    private static IEnumerable<Extent> Places(Extent slack)
    {
        static IEnumerable<int> Along(long room) =>
            Enumerable.Range(0, PlacesPerAxis).Select(i => (int)(room * i / (PlacesPerAxis - 1))).Distinct();
        return from plane in Along(slack.Planes)
               from row in Along(slack.Rows)
               from column in Along(slack.Columns)
               select new Extent(plane, row, column);
    }

    private static int[] Indices(Extent frame, Extent origin, Extent shape)
    {
        int[] indices = new int[shape.Volume];
        for (int line = 0, next = 0; line < shape.Planes * shape.Rows; line++)
        {
            int first =
                ((origin.Planes + line / shape.Rows) * frame.Rows + origin.Rows + line % shape.Rows) * frame.Columns + origin.Columns;
            for (int column = 0; column < shape.Columns; column++)
            {
                indices[next++] = first + column;
            }
        }

        return indices;
    }

    /// <summary>The total difference of neighbours, which one bright edge does not dominate as it would a variance.</summary>
    private static double Detail(int[] crop, double[] data, double[] weights)
    {
        double sum = 0;
        for (int i = 1; i < crop.Length; i++)
        {
            var (here, before) = (crop[i], crop[i - 1]);
            bool isPair = here == before + 1 && (weights.Length == 0 || (weights[here] > 0 && weights[before] > 0));
            sum += isPair ? Math.Abs(data[here] - data[before]) : 0;
        }

        return sum;
    }
}
