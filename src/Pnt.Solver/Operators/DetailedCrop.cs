namespace Pnt.Solver;

/// <summary>Finds the part of a blurred frame that has most detail.</summary>
internal static class DetailedCrop
{
    // A crop must be several PSFs wide, or it is mostly margin.
    private const int PsfWidths = 4;
    private const int PlacesPerAxis = 5;

    /// <summary>A shape of about the given volume, as near a cube as the frame allows.</summary>
    public static Extent Shape(Extent frame, Extent psf, double volume)
    {
        int[] lengths = frame.ToArray(3);
        int[] widths = psf.ToArray(3);
        int[] shortestFirst = [.. Enumerable.Range(0, 3).OrderBy(axis => lengths[axis])];
        foreach (var (place, axis) in shortestFirst.Index())
        {
            double side = Math.Round(Math.Pow(volume, 1.0 / (3 - place)));
            lengths[axis] = (int)Math.Min(lengths[axis], Math.Max(side, (double)PsfWidths * widths[axis]));
            volume /= lengths[axis];
        }

        return Extent.From(lengths);
    }

    /// <summary>The indices of the best crop of a shape, in a frame whose values lie a stride apart. NaN data have no detail.</summary>
    public static int[] Find(Extent frame, Extent shape, ReadOnlySpan<double> data, int stride = 1)
    {
        Extent best = default;
        double mostDetail = double.NegativeInfinity;
        foreach (Extent origin in Places(frame - shape))
        {
            double detail = 0;
            for (int line = 0; line < shape.Planes * shape.Rows; line++)
            {
                detail += Detail(data.Slice(StartOf(line, frame, origin, shape) * stride, (shape.Columns - 1) * stride + 1), stride);
            }

            if (detail > mostDetail)
            {
                best = origin;
                mostDetail = detail;
            }
        }

        int[] indices = new int[shape.Volume];
        for (int line = 0, next = 0; next < indices.Length; line++)
        {
            for (int index = StartOf(line, frame, best, shape), end = next + shape.Columns; next < end; next++)
            {
                indices[next] = index++;
            }
        }

        return indices;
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

    private static int StartOf(int line, Extent frame, Extent origin, Extent shape) =>
        ((origin.Planes + line / shape.Rows) * frame.Rows + origin.Rows + line % shape.Rows) * frame.Columns + origin.Columns;

    /// <summary>The total difference of neighbours, which one bright edge does not dominate as it would a variance.</summary>
    private static double Detail(ReadOnlySpan<double> line, int stride)
    {
        double sum = 0;
        for (int i = stride; i < line.Length; i += stride)
        {
            double difference = Math.Abs(line[i] - line[i - stride]);
            sum += double.IsNaN(difference) ? 0 : difference;
        }

        return sum;
    }
}
