namespace Pnt.IO;

/// <summary>
/// Checks a TIFF file's directories against its length, because LibTiff allocates whatever an entry claims before reading it.
/// </summary>
internal static class TiffDirectories
{
    /// <summary>The bytes of one value of each field type.</summary>
    private static ReadOnlySpan<byte> TypeSizes => [1, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 1, 1, 8, 8, 8];

    public static void Check(Stream stream)
    {
        bool isBigEndian = stream.ReadBytes(2)[0] == 'M';
        double Next(int size) => new NumberType('u', size, isBigEndian).ReadDoubles(stream, 1)[0];
        int word = Next(2) == 43 ? 8 : 4;
        stream.Position = word;
        HashSet<double> seen = [];
        for (double offset = Next(word); offset != 0; offset = Next(word))
        {
            if (offset >= stream.Length || !seen.Add(offset))
            {
                throw offset >= stream.Length ? Faults.Truncated("a page lies past its end") : Faults.Damaged("its pages form a loop");
            }

            stream.Position = (long)offset;
            for (double entries = Next(word == 8 ? 8 : 2); entries > 0; entries--)
            {
                _ = Next(2);
                int size = TypeSizes[(int)Math.Min(Next(2), TypeSizes.Length - 1)];
                new NumberType('u', size).RequireRoom(Next(word), stream.Length);
                _ = Next(word);
            }
        }

        stream.Position = 0;
    }
}
