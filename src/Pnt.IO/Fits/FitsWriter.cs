using System.Text;

namespace Pnt.IO;

/// <summary>Writes a primary image of doubles, with any cards that the array came with.</summary>
internal static class FitsWriter
{
    private const int Block = FitsHeader.Block, CardLength = FitsHeader.CardLength;
    private const string History = "HISTORY ";

    public static string? Write(Stream stream, DenseArray array)
    {
        int[] shape = array.Shape.IsEmpty ? [1] : [.. array.Shape.ToArray().Reverse()];
        static string Card(string key, object value) => $"{key,-8}= {value,20}";
        string[] cards =
        [
            Card("SIMPLE", "T"),
            Card("BITPIX", "-64"),
            Card("NAXIS", shape.Length),
            .. shape.Select((length, axis) => Card($"NAXIS{axis + 1}", length)),
            .. array.Metadata.FitsCards,
            .. (array.Metadata.History ?? "").Chunk(CardLength - History.Length).Select(part => History + new string(part)),
            "END",
        ];
        string header = string.Concat(cards.SelectMany(card => card.PadRight(CardLength)).Select(c => c is >= ' ' and <= '~' ? c : '?'));
        stream.Write(Encoding.ASCII.GetBytes(header.PadRight((header.Length + Block - 1) / Block * Block)));
        stream.WriteDoubles(array.Values.Span, isBigEndian: true);
        stream.Write(new byte[(Block - sizeof(double) * (long)array.Values.Length % Block) % Block]);
        return null;
    }
}
