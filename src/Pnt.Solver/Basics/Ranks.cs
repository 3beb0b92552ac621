namespace Pnt.Solver;

/// <summary>Order statistics in linear time. Each reorders its values, which must not be NaN, and gives 0 for none.</summary>
internal static class Ranks
{
    /// <summary>The median size of normal values, over their standard deviation.</summary>
    private const double NormalMedianSize = 0.6745;

    public static float Median(Span<float> values) => Quantile(values, 0.5);

    /// <summary>The standard deviation of normal values about 0, whatever a few wild ones are. It leaves their sizes.</summary>
    public static double Deviation(Span<float> values)
    {
        foreach (ref float value in values)
        {
            value = Math.Abs(value);
        }

        return Median(values) / NormalMedianSize;
    }

    /// <summary>Hoare's selection.</summary>
    public static float Quantile(Span<float> values, double share)
    {
        int wanted = Math.Min((int)(share * values.Length), values.Length - 1);
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            float pivot = values[wanted];
            int i = low, j = high;
            while (i <= j)
            {
                while (values[i] < pivot)
                {
                    i++;
                }

                while (pivot < values[j])
                {
                    j--;
                }

                if (i <= j)
                {
                    (values[i], values[j]) = (values[j], values[i]);
                    i++;
                    j--;
                }
            }

            low = j < wanted ? i : low;
            high = wanted < i ? j : high;
        }

        return values.IsEmpty ? 0 : values[wanted];
    }
}
