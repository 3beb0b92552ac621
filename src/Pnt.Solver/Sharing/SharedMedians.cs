namespace Pnt.Solver;

/// <summary>The exact medians of sets whose values may lie on several ranks.</summary>
internal static class SharedMedians
{
    private const int Bins = 256, ByteBits = 8;
    private const uint SignBit = 1u << 31;

    /// <summary>The values are this rank's of each set in turn. Those that are not finite do not count, and an empty set gives 0.</summary>
    public static float[] Of(ReadOnlySpan<float> values, int sets, Communicator ranks) =>
        ranks.Count > 1 ? ByCounting(values, sets, ranks) : BySelection(values, sets);

    /// <summary>The faster way, which needs a whole set in one place.</summary>
    private static float[] BySelection(ReadOnlySpan<float> values, int sets)
    {
        float[] medians = new float[sets], finite = new float[values.Length / sets];
        for (int set = 0; set < sets; set++)
        {
            int count = 0;
            foreach (float value in values.Slice(set * finite.Length, finite.Length))
            {
                finite[count] = value;
                count += float.IsFinite(value) ? 1 : 0;
            }

            medians[set] = Ranks.Median(finite.AsSpan(0, count));
        }

        return medians;
    }

    /// <summary>The ranks exchange only counts, and find one byte at a time.</summary>
    private static float[] ByCounting(ReadOnlySpan<float> values, int sets, Communicator ranks)
    {
        int length = values.Length / sets;
        uint[] keys = new uint[sets];
        double[] counts = new double[sets * Bins], before = new double[sets];
        bool[] isEmpty = new bool[sets];
        for (int shift = 3 * ByteBits; shift >= 0; shift -= ByteBits)
        {
            uint known = (uint)(ulong.MaxValue << (shift + ByteBits));
            Array.Clear(counts);
            for (int set = 0; set < sets; set++)
            {
                foreach (float value in values.Slice(set * length, length))
                {
                    uint key = KeyOf(value);
                    counts[set * Bins + (byte)(key >> shift)] += float.IsFinite(value) && (key & known) == keys[set] ? 1 : 0;
                }
            }

            ranks.Sum(counts);
            for (int set = 0; set < sets; set++)
            {
                ArraySegment<double> bins = new(counts, set * Bins, Bins);
                if (known == 0)
                {
                    double total = bins.Sum();
                    before[set] = Math.Floor(total / 2);
                    isEmpty[set] = total == 0;
                }

                int bin = 0;
                for (; bin < Bins - 1 && before[set] >= bins[bin]; bin++)
                {
                    before[set] -= bins[bin];
                }

                keys[set] |= (uint)bin << shift;
            }
        }

        return [.. keys.Select((key, set) => isEmpty[set] ? 0 : BitConverter.UInt32BitsToSingle(key >= SignBit ? key ^ SignBit : ~key))];
    }

    /// <summary>Bits that are in the order of the values.</summary>
    private static uint KeyOf(float value)
    {
        uint bits = BitConverter.SingleToUInt32Bits(value);
        return bits >= SignBit ? ~bits : bits | SignBit;
    }
}
