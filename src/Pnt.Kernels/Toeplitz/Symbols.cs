using System.Numerics;

namespace Pnt.Kernels;

/// <summary>Arithmetic on the symbols of a <see cref="Torus"/>.</summary>
internal static class Symbols
{
    /// <summary>target = 1 / (1 + factor × symbol).</summary>
    public static void ShiftedInverse(double factor, ReadOnlySpan<double> symbol, Span<double> target)
    {
        // A symbol is a whole number of registers.
        for (int i = 0; i < symbol.Length; i += Vector<double>.Count)
        {
            (Vector<double>.One / (Vector<double>.One + factor * new Vector<double>(symbol[i..]))).CopyTo(target[i..]);
        }
    }

    public static void Root(ReadOnlySpan<double> symbol, Span<double> target)
    {
        for (int i = 0; i < symbol.Length; i += Vector<double>.Count)
        {
            Vector.SquareRoot(new Vector<double>(symbol[i..])).CopyTo(target[i..]);
        }
    }

    /// <summary>The mean over all of the torus's frequencies, of which a symbol holds half.</summary>
    public static double Mean(Torus torus, ReadOnlySpan<double> symbol)
    {
        Span<double> counts = stackalloc double[Simd.Lanes];
        double total = 0;
        for (int group = 0; group < torus.GroupCount; group++)
        {
            torus.CountFrequencies(group, counts);
            for (int lane = 0; lane < counts.Length; lane += Vector<double>.Count)
            {
                Vector<double> sums = default;
                for (int i = group * torus.GroupLength, end = i + torus.GroupLength; i < end; i += counts.Length)
                {
                    sums += new Vector<double>(symbol[(i + lane)..]);
                }

                total += Vector.Dot(sums, new(counts[lane..]));
            }
        }

        return total / torus.Period.Volume;
    }

    /// <summary>Replaces a symbol by its mean over the mirror images of each axis.</summary>
    public static void MakeEven(Torus torus, Span<double> symbol)
    {
        int[] planes = MirrorPlaces(torus.PlaneFrequencies());
        int[] columns = MirrorPlaces(torus.ColumnFrequencies());

        // A change of all signs changes nothing, so mirroring two axes covers the third.
        for (int line = 0; line < torus.GroupCount * planes.Length; line++)
        {
            int mirrorLine = line - line % planes.Length + planes[line % planes.Length];
            for (int column = 0; column < columns.Length; column++)
            {
                Average(symbol, line * columns.Length + column, line * columns.Length + columns[column]);
            }

            for (int column = 0; column < columns.Length && mirrorLine < line; column++)
            {
                Average(symbol, line * columns.Length + column, mirrorLine * columns.Length + column);
            }
        }
    }

    private static int[] MirrorPlaces(int[] frequencies)
    {
        int[] places = new int[frequencies.Length];
        for (int place = 0; place < places.Length; place++)
        {
            places[frequencies[place]] = place;
        }

        return Array.ConvertAll(frequencies, frequency => places[(frequencies.Length - frequency) % frequencies.Length]);
    }

    private static void Average(Span<double> symbol, int first, int second)
    {
        for (int lane = 0; lane < Simd.Lanes && first != second; lane++)
        {
            ref double a = ref symbol[first * Simd.Lanes + lane];
            ref double b = ref symbol[second * Simd.Lanes + lane];
            a = b = (a + b) / 2;
        }
    }
}
