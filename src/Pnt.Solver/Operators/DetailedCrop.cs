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

    /// <summary>The indices of the best crop of a shape. NaN data have no detail.</summary>
    public static int[] Find(Extent frame, Extent shape, ReadOnlySpan<double> data)
    {
        int[] best = [];
        double mostDetail = double.NegativeInfinity;
        foreach (Extent origin in Places(frame - shape))
        {
            int[] crop = Indices(frame, origin, shape);
            double detail = Detail(crop, data);
            if (detail > mostDetail)
            {
                best = crop;
                mostDetail = detail;
            }
        }

        return best;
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
            int plane = origin.Planes + line / shape.Rows;
            int row = origin.Rows + line % shape.Rows;
            int first = (plane * frame.Rows + row) * frame.Columns + origin.Columns;
            for (int column = 0; column < shape.Columns; column++)
            {
                indices[next++] = first + column;
            }
        }

        return indices;
    }

    /// <summary>The total difference of neighbours, which one bright edge does not dominate as it would a variance.</summary>
    private static double Detail(int[] crop, ReadOnlySpan<double> data)
    {
        double sum = 0;
        for (int i = 1; i < crop.Length; i++)
        {
            double difference = Math.Abs(data[crop[i]] - data[crop[i - 1]]);
            if (crop[i] == crop[i - 1] + 1 && !double.IsNaN(difference))
            {
                sum += difference;
            }
        }

        return sum;
    }
}
