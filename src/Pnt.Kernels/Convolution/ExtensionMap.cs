namespace Pnt.Kernels;

internal static class ExtensionMap
{
    /// <summary>The element that stands at any index of the continued array, or −1 for a zero.</summary>
    public static int Source(this Extension extension, int index, int length)
    {
        if ((uint)index < (uint)length)
        {
            return index;
        }

        switch (extension)
        {
            case Extension.Reflect:
                long phase = Wrap(index, 2L * length);
                return (int)(phase < length ? phase : 2L * length - 1 - phase);
            case Extension.Periodic:
                return (int)Wrap(index, length);
            case Extension.Replicate:
                return index < 0 ? 0 : length - 1;
            default:
                return -1;
        }
    }

    public static int[] Sources(this Extension extension, int first, int count, int length)
    {
        int[] sources = new int[count];
        for (int i = 0; i < count; i++)
        {
            sources[i] = extension.Source(first + i, length);
        }

        return sources;
    }

    private static long Wrap(long index, long period) => (index % period + period) % period;
}
