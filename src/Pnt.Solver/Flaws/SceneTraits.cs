namespace Pnt.Solver;

/// <summary>How far a frame's detail is from Gaussian. The detail is the mean of a box of data less that of the boxes around it.</summary>
/// <param name="Kurtosis">3 for a Gaussian scene, and more for one with edges between calm regions. Less its likely error.</param>
/// <param name="Skewness">0 if dark detail is as common as bright, and more for bright things on a dark ground.</param>
internal readonly record struct SceneTraits(double Kurtosis, double Skewness)
{
    private const int MostSamples = 20_000;
    private const double StandardErrors = 3;

    /// <summary>Noise hides the finest detail, so this takes whichever of three scales shows the most. NaN data are passed over.</summary>
    public static SceneTraits Of(Extent frame, ReadOnlySpan<double> data)
    {
        var (low, high) = Finite.Range(data);
        SceneTraits most = new(0, double.MinValue);
        foreach (var (box, distance) in (ReadOnlySpan<(int, int)>)[(1, 3), (2, 6), (5, 12)])
        {
            SceneTraits own = At(box, distance, frame, data, 1 / (high - low));
            most = new(Math.Max(most.Kurtosis, own.Kurtosis), Math.Max(most.Skewness, own.Skewness));
        }

        return most;
    }

    /// <summary>Those of a sample of the data, or 0 if that has only NaN.</summary>
    public static (double Mean, double Variance) Moments(ReadOnlySpan<double> data)
    {
        double sum = 0, squares = 0, count = 0;
        for (int i = 0; i < data.Length; i += (data.Length / MostSamples) | 1)
        {
            if (!double.IsNaN(data[i]))
            {
                sum += data[i];
                squares += data[i] * data[i];
                count++;
            }
        }

        return count > 0 ? (sum / count, Math.Max(squares / count - Math.Pow(sum / count, 2), 0)) : default;
    }

    private static SceneTraits At(int box, int distance, Extent frame, ReadOnlySpan<double> data, double scale)
    {
        int down = frame.Rows > 4 * distance ? distance : 0, across = frame.Columns > 4 * distance ? distance : 0;
        int boxRows = down > 0 ? box : 1, boxColumns = across > 0 ? box : 1, count = 0, reach = down * frame.Columns;
        int step = Math.Max(box, (int)Math.Sqrt((double)data.Length * box / MostSamples) + 1);
        double second = 0, third = 0, fourth = 0;
        for (int line = 0; line < frame.Planes * frame.Rows; line += step)
        {
            int row = line % frame.Rows, end = row >= down && row <= frame.Rows - down - boxRows ? frame.Columns - across - boxColumns : -1;
            for (int column = across; column <= end; column += frame.Rows > 1 ? step : box)
            {
                double detail = 0;
                for (int start = line * frame.Columns + column, left = boxRows; left > 0; left--, start += frame.Columns)
                {
                    for (int i = start; i < start + boxColumns; i++)
                    {
                        detail += scale * (4 * data[i] - data[i - across] - data[i + across] - data[i - reach] - data[i + reach]);
                    }
                }

                if (!double.IsNaN(detail))
                {
                    second += detail * detail;
                    third += detail * detail * detail;
                    fourth += detail * detail * detail * detail;
                    count++;
                }
            }
        }

        double kurtosis = count * fourth / (second * second), skewness = Math.Sqrt(count) * third / Math.Pow(second, 1.5);
        return second > 0 ? new(kurtosis - StandardErrors * Math.Sqrt(24.0 / count), skewness) : default;
    }
}
