namespace Pnt.Solver;

/// <summary>A crop of a blur's data, as a problem of its own with an unknown margin. It is taken where there is most detail.</summary>
internal sealed record BlurWindow(BlurOperator Model, NoiseModel Noise, double[] Data)
{
    // A window must be several PSFs wide, or it is mostly margin.
    private const int PsfWidths = 4;
    private const int PlacesPerAxis = 5;

    /// <summary>A window of about the given number of data, or null if that would not be much less than the whole.</summary>
    public static BlurWindow? TryCut(LinearOperator model, NoiseModel noise, double[] data, int size, WorkerTeam team)
    {
        if (model is not BlurOperator blur || noise is not IndependentNoise independent)
        {
            return null;
        }

        Extent frame = blur.Frame, shape = Fit(frame, blur.PsfShape, size);
        if (2 * shape.Volume > frame.Volume)
        {
            return null;
        }

        double[] weights = independent.Weights;
        int[] chosen = Places(frame - shape).Select(origin => Indices(frame, origin, shape)).MaxBy(window => Detail(window, data, weights))!;
        if (weights.Length > 0 && 2 * chosen.Count(i => weights[i] > 0) < chosen.Length)
        {
            return null;
        }

        return new(
            blur.Resized(shape, team),
            weights.Length > 0
                ? NoiseModel.Diagonal(Array.ConvertAll(chosen, i => 1 / weights[i]))
                : NoiseModel.White(chosen.Length, 1 / independent.Scale),
            Array.ConvertAll(chosen, i => data[i]));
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
        static IEnumerable<int> Along(long room) => Enumerable.Range(0, PlacesPerAxis).Select(i => (int)(room * i / (PlacesPerAxis - 1))).Distinct();
        return from plane in Along(slack.Planes) from row in Along(slack.Rows) from column in Along(slack.Columns) select new Extent(plane, row, column);
    }

    private static int[] Indices(Extent frame, Extent origin, Extent shape)
    {
        int[] indices = new int[shape.Volume];
        for (int line = 0, next = 0; line < shape.Planes * shape.Rows; line++)
        {
            int first = ((origin.Planes + line / shape.Rows) * frame.Rows + origin.Rows + line % shape.Rows) * frame.Columns + origin.Columns;
            for (int column = 0; column < shape.Columns; column++)
            {
                indices[next++] = first + column;
            }
        }

        return indices;
    }

    /// <summary>The total difference of neighbours, which one bright edge does not dominate as it would a variance.</summary>
    private static double Detail(int[] window, double[] data, double[] weights)
    {
        double sum = 0;
        for (int i = 1; i < window.Length; i++)
        {
            var (here, before) = (window[i], window[i - 1]);
            bool isPair = here == before + 1 && (weights.Length == 0 || (weights[here] > 0 && weights[before] > 0));
            sum += isPair ? Math.Abs(data[here] - data[before]) : 0;
        }

        return sum;
    }
}
